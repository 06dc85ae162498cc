'use client'
import { isNamed } from '../../server/model/directive.ts'
import { parameterOf, statusLetters, withParameter } from '../../server/model/parameters.ts'
import { withStatus } from '../../server/model/parameters.ts'
import { addBalancer, balancerName, balancerParameter } from '../tree/balancers.ts'
import { balancerSections, renameBalancer, withBalancerParameter } from '../tree/balancers.ts'
import { addAfter, directive, editChildren, withArgument } from '../tree/paths.ts'
import type { Located, Tree } from '../tree/paths.ts'
import { AddButton, SelectCell, TextCell } from './cells.tsx'
import { ParameterCell, WebSocketBox } from './parameter-cells.tsx'
import { Level, Row, type ControlsProps } from './rows.tsx'
import { useTree } from './use-tree.ts'

const methods = { byrequests: 'Requests', bybusyness: 'Busyness', bytraffic: 'Traffic' }
const duties = { '': 'Active', H: 'Hot standby', R: 'Spare', N: 'Drained', D: 'Disabled' }
const checks = { '': 'None', TCP: 'TCP', GET: 'GET', HEAD: 'HEAD', OPTIONS: 'OPTIONS' }

function MemberControls({ directive, onChange, sticky }: ControlsProps & { sticky: boolean }) {
  const [url = '', ...words] = directive.args
  const set = (words: string[]) => onChange({ ...directive, args: [url, ...words] })
  const parameters = { words, onChange: set }
  const duty = statusLetters(parameterOf(words, 'status')).replace(/[^HRND]/g, '')
  const check = parameterOf(words, 'hcmethod').toUpperCase().replace('NONE', '')
  return (
    <>
      <TextCell
        label="Server"
        className="flex-1 basis-48"
        placeholder="http://127.0.0.1:3000"
        value={url}
        onChange={(value) => onChange(withArgument(directive, 0, value))}
      />
      <ParameterCell
        label="Weight"
        name="loadfactor"
        placeholder="1"
        className="w-14"
        {...parameters}
      />
      <SelectCell
        label="Duty"
        value={duty}
        options={duties}
        onChange={(letters) => set(withStatus(words, 'HRND', letters))}
      />
      <div className="flex basis-full flex-wrap items-end gap-2">
        {sticky && <ParameterCell label="Route" name="route" {...parameters} />}
        <SelectCell
          label="Health check"
          value={check}
          options={checks}
          onChange={(method) => set(withParameter(words, 'hcmethod', method))}
        />
        {check && check !== 'TCP' && (
          <ParameterCell label="Of path" name="hcuri" placeholder="/" {...parameters} />
        )}
        {check && (
          <ParameterCell label="Every, s" name="hcinterval" placeholder="30" {...parameters} />
        )}
        <div className="pb-1.5 pl-1">
          <WebSocketBox {...parameters} />
        </div>
      </div>
    </>
  )
}

function Balancer({ directive: section, path }: Located) {
  const { tree, setTree, replace } = useTree()
  const { children = [] } = section
  const name = balancerName(section) ?? ''
  const setChildren = (next: Tree) => setTree(editChildren(tree, path, () => next))
  const setParameter = (key: string) => (value: string) =>
    setChildren(withBalancerParameter(children, key, value.trim()))
  const cookie = balancerParameter(children, 'stickysession')
  const members = [...children.entries()].filter(([, one]) => isNamed(one, 'BalancerMember'))
  const blank = directive('BalancerMember', '')
  function rename(typed: string) {
    const next = typed.replace(/[^\w.-]/g, '')
    // Passing through another's name on the way would join the two for good.
    const taken = balancerSections(tree).some((one) => balancerName(one.directive) === next)
    setTree(renameBalancer(tree, name, taken && next !== name ? `${next}-` : next))
  }
  return (
    <Level parent={path}>
      <Row path={path} label="Balancer settings">
        <TextCell label="Balancer name" value={name} onChange={rename} />
        <SelectCell
          label="Balance by"
          value={balancerParameter(children, 'lbmethod') || 'byrequests'}
          options={methods}
          onChange={setParameter('lbmethod')}
        />
        <TextCell
          label="Sticky cookie"
          required={false}
          placeholder="None"
          value={cookie}
          onChange={setParameter('stickysession')}
        />
      </Row>
      {cookie !== '' && (
        <p className="text-xs text-muted">
          Give each member a route. Your app must set {cookie} to a value that ends in a dot and its
          own route, such as <code>a1b2.one</code>.
        </p>
      )}
      {members.map(([index, member], row) => (
        <div key={row} className="border-t pt-3">
          <Row path={[...path, index]} label={`Member ${row + 1}`}>
            <MemberControls
              directive={member}
              sticky={cookie !== ''}
              onChange={(next) => replace([...path, index], next)}
            />
          </Row>
        </div>
      ))}
      <AddButton onClick={() => setChildren(addAfter(children, ['BalancerMember'], blank))}>
        Add a member
      </AddButton>
    </Level>
  )
}

export function Balancers() {
  const { tree, setTree } = useTree()
  return (
    <>
      {balancerSections(tree).map((section, index) => (
        <Balancer key={index} {...section} />
      ))}
      <AddButton onClick={() => setTree(addBalancer(tree))}>Add a balancer</AddButton>
    </>
  )
}
