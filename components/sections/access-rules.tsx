'use client'
import { isNamed } from '../../server/model/directive.ts'
import { accessNames, groupNames, readRule, withRuleKind, writeRule } from '../tree/access.ts'
import { addAfter, childrenAt, directive, editChildren, type Path } from '../tree/paths.ts'
import { AddButton, ListCell, SelectCell, TextCell } from './cells.tsx'
import { Row, type ControlsProps } from './rows.tsx'
import { useTree } from './use-tree.ts'

const network = '192.0.2.0/24, 10.1'

/** `values` is an example of what the rule takes, if it takes anything. */
const kinds: Record<string, { label: string; values?: string }> = {
  'Require ip': { label: 'Allow addresses', values: network },
  'Require not ip': { label: 'Block addresses', values: network },
  'Require local': { label: 'Allow this machine' },
  'Require all granted': { label: 'Allow everyone' },
  'Require all denied': { label: 'Allow nobody' },
  'Require valid-user': { label: 'Allow any signed-in user' },
  'Require user': { label: 'Allow users', values: 'ada' },
  'Require group': { label: 'Allow groups', values: 'staff' },
  'Require method': { label: 'Allow methods', values: 'GET, POST' },
  'Require env': { label: 'Allow with a variable', values: 'trusted' },
  Order: { label: 'Order (2.2 style)', values: 'deny,allow' },
  'Allow from': { label: 'Allow from (2.2 style)', values: network },
  'Deny from': { label: 'Deny from (2.2 style)', values: 'all' },
}
const kindOptions = Object.fromEntries(
  Object.entries(kinds).map(([kind, { label }]) => [kind, label]),
)
const groupOptions = {
  RequireAll: 'All of these',
  RequireAny: 'Any of these',
  RequireNone: 'None of these',
}

const mergings = {
  And: 'Must hold too',
  Or: 'Also let a client in',
  Off: 'Are replaced by this one',
}

function RuleValues({ directive, onChange }: ControlsProps) {
  const { kind, values } = readRule(directive)
  const example = kinds[kind]?.values
  const set = (next: string[]) => onChange(writeRule(directive, kind, next))
  if (kind in kinds && !example) return null
  if (/^(Order|Satisfy)$|expr$/.test(kind)) {
    return (
      <TextCell
        label="Value"
        placeholder={example}
        value={values[0] ?? ''}
        onChange={(value) => set([value])}
      />
    )
  }
  return (
    <ListCell
      label="Values"
      required={Boolean(example)}
      placeholder={example}
      values={values.filter(Boolean)}
      onChange={(next) => set(next.length === 0 && example ? [''] : next)}
    />
  )
}

/** The access rules of one level, and within them those of each group. */
export function AccessRules({ parent, inGroup }: { parent: Path; inGroup?: boolean }) {
  const { tree, setTree, replace } = useTree()
  const rules = [...childrenAt(tree, parent).entries()].filter(([, one]) =>
    isNamed(one, ...accessNames),
  )
  const add = () =>
    setTree(
      editChildren(tree, parent, (level) =>
        addAfter(level, ['Require', ...groupNames], directive('Require', 'ip', '')),
      ),
    )
  return (
    <>
      {rules.map(([index, rule], row) => {
        const path = [...parent, index]
        const { kind } = readRule(rule)
        if (isNamed(rule, ...groupNames)) {
          return (
            <div key={row} className="flex flex-col gap-3">
              <Row path={path} label={`Group ${row + 1}`}>
                <SelectCell
                  label="Must hold"
                  value={kind}
                  options={groupOptions}
                  onChange={(name) => replace(path, { ...rule, name })}
                />
              </Row>
              <div className="flex flex-col gap-3 border-l-2 pl-3">
                <AccessRules parent={path} inGroup />
              </div>
            </div>
          )
        }
        if (kind === 'AuthMerging') {
          return (
            <Row key={row} path={path} label="Merging">
              <SelectCell
                label="Wider lists"
                value={rule.args[0] ?? ''}
                options={mergings}
                onChange={(value) => replace(path, { ...rule, args: [value] })}
              />
            </Row>
          )
        }
        const setKind = (next: string) => {
          const example = kinds[next]?.values
          const same = example === kinds[kind]?.values
          const values = same ? readRule(rule).values : example ? [''] : []
          setTree(withRuleKind(tree, path, next, values))
        }
        return (
          <Row key={row} path={path} label={`Rule ${row + 1}`}>
            <SelectCell label="Rule" value={kind} options={kindOptions} onChange={setKind} />
            <RuleValues directive={rule} onChange={(next) => replace(path, next)} />
          </Row>
        )
      })}
      <AddButton variant="ghost" onClick={add}>
        {inGroup ? 'Add a rule to the group' : 'Add a rule'}
      </AddButton>
    </>
  )
}
