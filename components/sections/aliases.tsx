'use client'
import { isNamed } from '../../server/model/directive.ts'
import { useTree } from '../editor/editor-context.ts'
import { addAfter, directive, withArgument } from '../tree/paths.ts'
import { AddButton, TextCell } from './cells.tsx'
import { MatchCells } from './match-cells.tsx'
import { Rows, type ControlsProps } from './rows.tsx'

export const aliasNames = ['Alias', 'AliasMatch']

function AliasControls({ directive, onChange }: ControlsProps) {
  const pattern = isNamed(directive, 'AliasMatch')
  // Inside a <Location>, the section gives the path and the target stands alone.
  const target = directive.args.length === 1 ? 0 : 1
  return (
    <>
      {target > 0 && (
        <MatchCells
          label="URL path"
          example="/docs"
          pattern={pattern}
          from={directive.args[0] ?? ''}
          onChange={(change) =>
            onChange(
              'from' in change
                ? withArgument(directive, 0, change.from)
                : { ...directive, name: change.pattern ? 'AliasMatch' : 'Alias' },
            )
          }
        />
      )}
      <TextCell
        label="Folder or file"
        placeholder={pattern ? '/srv/docs/$1' : '/srv/docs'}
        value={directive.args[target] ?? ''}
        onChange={(value) => onChange(withArgument(directive, target, value))}
      />
    </>
  )
}

export function Aliases() {
  const { tree, setTree } = useTree()
  return (
    <>
      <Rows names={aliasNames} noun="Alias" ordered controls={AliasControls} />
      <AddButton onClick={() => setTree(addAfter(tree, aliasNames, directive('Alias', '', '')))}>
        Add an alias
      </AddButton>
    </>
  )
}
