'use client'
import { isNamed } from '../../server/model/directive.ts'
import { Anchor } from '../editor/anchor.tsx'
import {
  childrenAt,
  editChildren,
  isOn,
  levelsWith,
  withArgument,
  type Path,
} from '../tree/paths.ts'
import { addRewrite, moveBefore, rewritesIn, withEngine, type Rewrite } from '../tree/rewrites.ts'
import { Checkbox } from '../ui/toggle.tsx'
import { AddButton, TextCell } from './cells.tsx'
import { RewriteRule } from './rewrite-rule.tsx'
import { RewriteTester } from './rewrite-tester.tsx'
import { Level, Row } from './rows.tsx'
import { useTree } from './use-tree.ts'

export const rewriteNames = ['RewriteRule', 'RewriteCond', 'RewriteEngine', 'RewriteBase']

function RewriteLevel({ parent }: { parent: Path }) {
  const { tree, setTree, replace } = useTree()
  const level = childrenAt(tree, parent)
  const rewrites = rewritesIn(level)
  const engine = level.findLastIndex((one) => isNamed(one, 'RewriteEngine'))
  const mover = (moved?: Rewrite, earlier?: Rewrite) =>
    moved &&
    earlier &&
    (() => setTree(editChildren(tree, parent, (all) => moveBefore(all, moved, earlier))))
  return (
    <Level parent={parent}>
      {(engine >= 0 || parent.length === 0) && (
        <Anchor path={[...parent, engine]}>
          <Checkbox
            directive="RewriteEngine"
            checked={isOn(level, 'RewriteEngine')}
            onChange={(on) => setTree(editChildren(tree, parent, (all) => withEngine(all, on)))}
          >
            Apply these rules
          </Checkbox>
        </Anchor>
      )}
      {level.map(
        (one, index) =>
          isNamed(one, 'RewriteBase') && (
            <Row key={index} path={[...parent, index]} label="Base">
              <TextCell
                label="Base path"
                value={one.args[0] ?? ''}
                onChange={(value) => replace([...parent, index], withArgument(one, 0, value))}
              />
            </Row>
          ),
      )}
      {rewrites.map((rewrite, index) => (
        <RewriteRule
          key={index}
          parent={parent}
          rewrite={rewrite}
          label={`Rewrite ${index + 1}`}
          onUp={mover(rewrite, rewrites[index - 1])}
          onDown={mover(rewrites[index + 1], rewrite)}
        />
      ))}
    </Level>
  )
}

export function Rewrites() {
  const { tree, setTree } = useTree()
  const levels = levelsWith(tree, rewriteNames)
  return (
    <>
      {levels.map((parent) => (
        <RewriteLevel key={parent.join('.')} parent={parent} />
      ))}
      <AddButton onClick={() => setTree(addRewrite(tree))}>Add a rewrite</AddButton>
      {levels.length > 0 && <RewriteTester />}
    </>
  )
}
