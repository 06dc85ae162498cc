'use client'
import {
  isRedirectStatus,
  readRedirect,
  redirectNames,
  writeRedirect,
  type Redirect,
} from '../../server/directives/alias/syntax.ts'
import { addRedirect } from '../tree/serving.ts'
import { AddButton, SelectCell, TextCell } from './cells.tsx'
import { MatchCells } from './match-cells.tsx'
import { Rows, type ControlsProps } from './rows.tsx'
import { useTree } from './use-tree.ts'

const redirectStatuses = {
  301: '301 Permanent',
  302: '302 Temporary',
  303: '303 See other',
  307: '307 Temporary, same method',
  308: '308 Permanent, same method',
}

function RedirectControls({ directive, onChange }: ControlsProps) {
  const { pattern, status, from, to } = readRedirect(directive)
  const change = (part: Partial<Redirect>) => onChange(writeRedirect(directive, part))
  return (
    <>
      {from !== null && (
        <MatchCells label="From" example="/old" pattern={pattern} from={from} onChange={change} />
      )}
      {isRedirectStatus(status) && (
        <TextCell
          label="To"
          placeholder={pattern ? '/new/$1' : '/new'}
          value={to}
          onChange={(to) => change({ to })}
        />
      )}
      <SelectCell
        label="Status"
        className="w-35"
        value={String(status)}
        options={{ ...redirectStatuses, 410: '410 Gone' }}
        onChange={(status) => change({ status: Number(status) })}
      />
    </>
  )
}

export function Redirects() {
  const { tree, setTree } = useTree()
  return (
    <>
      <Rows names={redirectNames} noun="Redirect" ordered controls={RedirectControls} />
      <AddButton onClick={() => setTree(addRedirect(tree))}>Add a redirect</AddButton>
    </>
  )
}
