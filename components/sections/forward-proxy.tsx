'use client'
import { isNamed } from '../../server/model/directive.ts'
import { Anchor } from '../editor/anchor.tsx'
import { accessLevels } from '../tree/access.ts'
import { everyUpstream, isProxyLevel, withForwardProxy } from '../tree/forward-proxy.ts'
import {
  addAfter,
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
import { AddButton, ListCell } from './cells.tsx'
import { Level, Rows, type ControlsProps } from './rows.tsx'
import { useTree } from './use-tree.ts'

export const forwardProxyNames = ['ProxyRequests', 'AllowCONNECT', 'ProxyBlock']

function ListControls({ directive, onChange }: ControlsProps) {
  const ports = isNamed(directive, 'AllowCONNECT')
  return (
    <ListCell
      required
      label={ports ? 'Ports for tunnels, in place of 443 and 563' : 'Blocked names and IPs'}
      placeholder={ports ? '443 8000-8100' : 'ads.example.com'}
      values={directive.args}
      onChange={(args) => onChange({ ...directive, args })}
    />
  )
}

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
  const add = (name: string) => setTree(addAfter(tree, forwardProxyNames, directive(name)))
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
      <Rows names={['AllowCONNECT']} noun="Tunnel ports" controls={ListControls} />
      <Rows names={['ProxyBlock']} noun="Block list" controls={ListControls} />
      {switches.length > 0 && (
        <div className="flex flex-wrap gap-2">
          {lists.length === 0 && <AddButton onClick={admit}>Admit a network</AddButton>}
          <AddButton onClick={() => add('AllowCONNECT')}>Choose ports for tunnels</AddButton>
          <AddButton onClick={() => add('ProxyBlock')}>Block hosts</AddButton>
        </div>
      )}
    </>
  )
}
