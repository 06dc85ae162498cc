'use client'
import { isNamed } from '../../server/model/directive.ts'
import { Anchor } from '../editor/anchor.tsx'
import { useTree } from '../editor/editor-context.ts'
import { accessLevels } from '../tree/access.ts'
import { everyUpstream, isProxyLevel, withForwardProxy } from '../tree/forward-proxy.ts'
import {
  childrenAt,
  directive,
  editChildren,
  isOn,
  levelsWith,
  withSetting,
} from '../tree/paths.ts'
import type { Path } from '../tree/paths.ts'
import { editScope } from '../tree/scopes.ts'
import { Checkbox } from '../ui/toggle.tsx'
import { AccessRules } from './access-rules.tsx'
import { AddButton } from './cells.tsx'
import { Level } from './rows.tsx'

function ProxySwitch({ parent }: { parent: Path }) {
  const { tree, setTree } = useTree()
  const level = childrenAt(tree, parent)
  const index = level.findLastIndex((one) => isNamed(one, 'ProxyRequests'))
  function turn(on: boolean) {
    if (parent.length === 0) return setTree(withForwardProxy(tree, on))
    setTree(
      editChildren(tree, parent, (all) => withSetting(all, 'ProxyRequests', [on ? 'On' : 'Off'])),
    )
  }
  return (
    <Level parent={parent}>
      <Anchor path={[...parent, index]}>
        <Checkbox directive="ProxyRequests" checked={isOn(level, 'ProxyRequests')} onChange={turn}>
          Fetch other servers' pages for clients
        </Checkbox>
      </Anchor>
    </Level>
  )
}

export function ForwardProxy() {
  const { tree, setTree } = useTree()
  const switches = levelsWith(tree, ['ProxyRequests'])
  const lists = accessLevels(tree).filter((parent) => isProxyLevel(tree, parent))
  const admit = () =>
    setTree(editScope(tree, everyUpstream, (level) => [...level, directive('Require', 'ip', '')]))
  return (
    <>
      {(switches.length > 0 ? switches : [[]]).map((parent) => (
        <ProxySwitch key={parent.join('.')} parent={parent} />
      ))}
      {lists.map((parent) => (
        <Level key={parent.join('.')} parent={parent}>
          <AccessRules parent={parent} />
        </Level>
      ))}
      {switches.length > 0 && lists.length === 0 && (
        <AddButton onClick={admit}>Admit a network</AddButton>
      )}
    </>
  )
}
