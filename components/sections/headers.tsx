'use client'
import { readHeader, writeHeader, type HeaderRule } from '../tree/headers.ts'
import { addAfter, directive } from '../tree/paths.ts'
import { headerName, headerValue } from '../tree/typed.ts'
import { AddButton, SelectCell, TextCell } from './cells.tsx'
import { Rows, type ControlsProps } from './rows.tsx'
import { useTree } from './use-tree.ts'

export const headerNames = ['Header', 'RequestHeader']

const sides = { always: 'All responses', response: 'Successful ones', request: 'The request' }
const actions = {
  set: 'Set',
  setifempty: 'Set if absent',
  append: 'Append',
  merge: 'Merge',
  add: 'Add another',
  edit: 'Edit',
  unset: 'Remove',
}

function HeaderControls({ directive, onChange }: ControlsProps) {
  const { side, action, name, values, conditions } = readHeader(directive)
  const change = (part: Partial<HeaderRule>) => onChange(writeHeader(directive, part))
  const valueLabels = values.length > 1 ? ['Pattern', 'Replacement'] : ['Value']
  return (
    <>
      <SelectCell
        label="On"
        value={side}
        options={sides}
        onChange={(side) => change({ side: side as HeaderRule['side'] })}
      />
      <SelectCell
        label="Action"
        className="w-24"
        value={action}
        options={actions}
        onChange={(action) => change({ action })}
      />
      <TextCell
        label="Header"
        className="flex-1 basis-32"
        placeholder="Cache-Control"
        value={name}
        tidy={action === 'echo' ? undefined : headerName}
        onChange={(name, typed) => {
          const value = values.length === 1 && headerValue(typed)
          change({ name, values: value ? [value] : values })
        }}
      />
      {values.map((value, index) => (
        <TextCell
          key={index}
          label={valueLabels[index] ?? ''}
          className="flex-1 basis-28"
          required={false}
          tidy={values.length > 1 ? String : undefined}
          value={value}
          onChange={(next) => change({ values: values.with(index, next) })}
        />
      ))}
      {conditions.map((value, index) => (
        <TextCell
          key={index}
          label="Only if"
          value={value}
          onChange={(next) => change({ conditions: conditions.with(index, next) })}
        />
      ))}
    </>
  )
}

export function Headers() {
  const { tree, setTree } = useTree()
  const added = directive('Header', 'always', 'set', '', '')
  return (
    <>
      <Rows names={headerNames} noun="Header rule" ordered controls={HeaderControls} />
      <AddButton onClick={() => setTree(addAfter(tree, headerNames, added))}>
        Add a header
      </AddButton>
    </>
  )
}
