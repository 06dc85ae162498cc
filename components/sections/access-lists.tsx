'use client'
import { useTree } from '../editor/editor-context.ts'
import { accessLevels, requireAlso } from '../tree/access.ts'
import { isProxyLevel } from '../tree/forward-proxy.ts'
import { directive } from '../tree/paths.ts'
import { AccessRules } from './access-rules.tsx'
import { Level } from './rows.tsx'
import { ScopeAdder } from './scope-adder.tsx'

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
        add={(level) => requireAlso(level, directive('Require', 'ip', ''))}
      />
      <p className="text-xs text-muted">
        Any one rule of a list lets a client in. Where lists overlap, one alone applies: that of a
        URL path before that of a file or a folder.
      </p>
    </>
  )
}
