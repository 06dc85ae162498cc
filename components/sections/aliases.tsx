'use client'
import { readAlias } from '../../server/directives/alias/syntax.ts'
import { isNamed } from '../../server/model/directive.ts'
import { addAfter, directive, withArgument } from '../tree/paths.ts'
import { aliasTarget } from '../tree/typed.ts'
import { AddButton, TextCell } from './cells.tsx'
import { MatchCells } from './match-cells.tsx'
import { Rows, type ControlsProps } from './rows.tsx'
import { useTree } from './use-tree.ts'

export const aliasNames = ['Alias', 'AliasMatch']

function AliasControls({ directive, onChange }: ControlsProps) {
  const pattern = isNamed(directive, 'AliasMatch')
  const { from, to } = readAlias(directive.args)
  const target = from === null ? 0 : 1
  const fitted = (path: string | null, typed: string) =>
    pattern || !path ? typed.trim() : aliasTarget(path, typed)
  return (
    <>
      {from !== null && (
        <MatchCells
          label="URL path"
          example="/docs"
          pattern={pattern}
          from={from}
          onChange={(change) =>
            onChange(
              'from' in change
                ? { ...directive, args: [change.from, fitted(change.from, to)] }
                : { ...directive, name: change.pattern ? 'AliasMatch' : 'Alias' },
            )
          }
        />
      )}
      <TextCell
        label="Folder or file"
        placeholder={pattern ? '/srv/docs/$1' : '/srv/docs'}
        tidy={(typed) => fitted(from, typed)}
        value={to}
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
