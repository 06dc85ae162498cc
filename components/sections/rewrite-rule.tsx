'use client'
import { useId } from 'react'
import { flagsOf, withFlags } from '../../server/directives/rewrite/syntax.ts'
import { childrenAt, editChildren, withArgument, type Path, type Tree } from '../tree/paths.ts'
import { addCondition, removeRewrite, type Rewrite } from '../tree/rewrites.ts'
import { AddButton, ListCell, TextCell } from './cells.tsx'
import { Row, type Moves } from './rows.tsx'
import { useTree } from './use-tree.ts'

const ruleFlags = ['L', 'END', 'R=301', 'R=302', 'NC', 'QSA', 'QSD', 'NE', 'PT', 'P', 'F', 'G', 'B']
const variables = [
  'HTTP_HOST',
  'REQUEST_URI',
  'QUERY_STRING',
  'REQUEST_FILENAME',
  'REQUEST_METHOD',
  'HTTPS',
  'REMOTE_ADDR',
  'HTTP_USER_AGENT',
  'HTTP_REFERER',
  'HTTP_COOKIE',
]

interface RewriteRuleProps extends Moves {
  parent: Path
  rewrite: Rewrite
  label: string
}

export function RewriteRule({ parent, rewrite, label, ...moves }: RewriteRuleProps) {
  const { tree, setTree, replace } = useTree()
  const variableList = useId()
  const level = childrenAt(tree, parent)
  const edit = (change: (level: Tree) => Tree) => setTree(editChildren(tree, parent, change))

  function cells(index: number) {
    const line = level[index] ?? { name: '', args: [] }
    const path = [...parent, index]
    const argument = (at: number) => ({
      value: line.args[at] ?? '',
      onChange: (value: string) => replace(path, withArgument(line, at, value)),
    })
    const flags = {
      values: flagsOf(line),
      onChange: (next: string[]) => replace(path, withFlags(line, next)),
    }
    return { path, first: argument(0), second: argument(1), flags }
  }

  const rule = cells(rewrite.rule)
  return (
    <div
      role="group"
      aria-label={label}
      className="flex flex-col gap-2.5 rounded-lg border bg-canvas p-3"
    >
      {rewrite.conditions.map(cells).map(({ path, first, second, flags }, index) => (
        <Row key={index} path={path} label={`Condition ${index + 1}`}>
          <TextCell label="Only if" list={variableList} placeholder="%{HTTP_HOST}" {...first} />
          <TextCell label="Matches" placeholder="^www\." {...second} />
          <ListCell
            label="Flags"
            className="w-40"
            placeholder="NC, OR"
            suggestions={['NC', 'OR']}
            {...flags}
          />
        </Row>
      ))}
      <Row
        path={rule.path}
        label="Rule"
        onRemove={() => edit((all) => removeRewrite(all, rewrite))}
        {...moves}
      >
        <TextCell label="Pattern" placeholder="^/old/(.*)$" {...rule.first} />
        <TextCell label="Rewrite to" placeholder="/new/$1" {...rule.second} />
        <ListCell
          label="Flags"
          className="w-40"
          placeholder="L, R=301"
          suggestions={ruleFlags}
          {...rule.flags}
        />
      </Row>
      <AddButton variant="ghost" onClick={() => edit((all) => addCondition(all, rewrite))}>
        Add a condition
      </AddButton>
      <datalist id={variableList}>
        {variables.map((name) => (
          <option key={name} value={`%{${name}}`} />
        ))}
      </datalist>
    </div>
  )
}
