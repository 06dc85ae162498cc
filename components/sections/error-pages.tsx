'use client'
import { isNamed } from '../../server/model/directive.ts'
import { addAfter, directive, withArgument } from '../tree/paths.ts'
import { errorPage } from '../tree/typed.ts'
import { AddButton, SelectCell, TextCell } from './cells.tsx'
import { Rows, type ControlsProps } from './rows.tsx'
import { useTree } from './use-tree.ts'

export const errorPageNames = ['ErrorDocument']

const statuses = {
  400: '400 Bad request',
  401: '401 Unauthorized',
  403: '403 Forbidden',
  404: '404 Not found',
  405: '405 Method not allowed',
  410: '410 Gone',
  500: '500 Server error',
  502: '502 Bad gateway',
  503: '503 Unavailable',
  504: '504 Gateway timeout',
}

function ErrorPageControls({ directive, onChange }: ControlsProps) {
  const [status = '', page = ''] = directive.args
  return (
    <>
      <SelectCell
        label="Status"
        value={status}
        options={statuses}
        onChange={(value) => onChange(withArgument(directive, 0, value))}
      />
      <TextCell
        label="Path, URL or message"
        placeholder={`/errors/${status}.html`}
        tidy={errorPage}
        value={page}
        onChange={(value) => onChange(withArgument(directive, 1, value))}
      />
    </>
  )
}

export function ErrorPages() {
  const { tree, setTree } = useTree()
  const taken = tree.filter((one) => isNamed(one, ...errorPageNames)).map(({ args }) => args[0])
  const status = ['404', '403', '500', '502', '503'].find((one) => !taken.includes(one)) ?? '400'
  const added = directive('ErrorDocument', status, '')
  return (
    <>
      <Rows names={errorPageNames} noun="Error page" controls={ErrorPageControls} />
      <AddButton onClick={() => setTree(addAfter(tree, errorPageNames, added))}>
        Add an error page
      </AddButton>
    </>
  )
}
