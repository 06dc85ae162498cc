'use client'
import { accessLevels, restrict } from '../tree/access.ts'
import { isProxyLevel } from '../tree/forward-proxy.ts'
import { directive } from '../tree/paths.ts'
import { AccessRules } from './access-rules.tsx'
import { Level } from './rows.tsx'
import { ScopeAdder } from './scope-adder.tsx'
import { useTree } from './use-tree.ts'

export function AccessLists() {
  const { tree } = useTree()
  const levels = accessLevels(tree).filter((parent) => !isProxyLevel(tree, parent))
  return (
    <>
      {levels.map((parent) => (
        <Level key={parent.join('.')} parent={parent}>
          <AccessRules parent={parent} />
        </Level>
      ))}
      <ScopeAdder
        label="Add an access list"
        add={(level) => restrict(level, directive('Require', 'ip', ''))}
      />
      <p className="text-xs text-muted">
        Any one rule of a list lets a client in. A list replaces those of wider paths and of
        folders, unless it says otherwise.
      </p>
    </>
  )
}
