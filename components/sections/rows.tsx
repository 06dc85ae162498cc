'use client'
import { ArrowDown, ArrowUp, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { isCompanion } from '../../server/model/companion.ts'
import { directiveAt, isNamed, type Directive } from '../../server/model/directive.ts'
import { directiveLine } from '../../server/syntax/print.ts'
import { Anchor } from '../editor/anchor.tsx'
import { childrenAt, editChildren, levelsWith } from '../tree/paths.ts'
import { sectionsAround, swap, type Path } from '../tree/paths.ts'
import { IconButton } from '../ui/button.tsx'
import { useTree } from './use-tree.ts'

/** A box around the rows of one section, which says where they apply. The top level needs none. */
export function Level({ parent, children }: { parent: Path; children: ReactNode }) {
  const { tree } = useTree()
  if (parent.length === 0) return <div className="flex flex-col gap-3">{children}</div>
  const where = sectionsAround(tree, parent).map(
    ({ name, args }) => `<${directiveLine(name, args)}>`,
  )
  return (
    <div role="group" aria-label={where.join(' ')} className="rounded-lg border">
      <code className="token-section block rounded-t-lg border-b bg-canvas px-3 py-1.5 text-xs wrap-anywhere">
        {where.join(' ')}
      </code>
      <div className="flex flex-col gap-3 p-3">{children}</div>
    </div>
  )
}

export interface Moves {
  onUp?: () => void
  onDown?: () => void
}

interface RowProps extends Moves {
  path: Path
  /** Such as "Redirect 2". */
  label: string
  onRemove?: () => void
  children: ReactNode
}

/** The controls of one directive, with its comment, its remarks and the buttons that move it. */
export function Row({ path, label, onUp, onDown, onRemove, children }: RowProps) {
  const { tree, replace } = useTree()
  const comment = directiveAt(tree, path)?.comment
  return (
    <Anchor path={path}>
      {comment && (
        <code className="mb-1 line-clamp-3 text-xs whitespace-pre-wrap text-muted">
          {comment.replace(/^/gm, '#')}
        </code>
      )}
      <div role="group" aria-label={label} className="flex items-end gap-1">
        <div className="flex min-w-0 flex-1 flex-wrap items-end gap-2">{children}</div>
        <div className="flex pb-0.5 max-sm:flex-col">
          {(onUp ?? onDown) && (
            <>
              <IconButton icon={ArrowUp} label="Move up" disabled={!onUp} onClick={onUp} />
              <IconButton icon={ArrowDown} label="Move down" disabled={!onDown} onClick={onDown} />
            </>
          )}
          <IconButton icon={Trash2} label="Remove" onClick={onRemove ?? (() => replace(path))} />
        </div>
      </div>
    </Anchor>
  )
}

export interface ControlsProps {
  directive: Directive
  onChange: (directive: Directive) => void
}

interface RowsProps {
  names: readonly string[]
  noun: string
  /** Whether their order has a meaning. */
  ordered?: boolean
  controls: (props: ControlsProps) => ReactNode
}

/** A row for every directive of one family, at whatever depth it stands. */
export function Rows({ names, noun, ordered, controls: Controls }: RowsProps) {
  const { tree, setTree, replace } = useTree()
  return levelsWith(tree, names).map((parent) => {
    const rows = [...childrenAt(tree, parent).entries()].filter(
      ([, one]) => isNamed(one, ...names) && !isCompanion(one),
    )
    const swapper = (index: number, other?: number) =>
      ordered && other !== undefined
        ? () => setTree(editChildren(tree, parent, (level) => swap(level, index, other)))
        : undefined
    return (
      <Level key={parent.join('.')} parent={parent}>
        {rows.map(([index, directive], row) => (
          <Row
            key={row}
            path={[...parent, index]}
            label={`${noun} ${row + 1}`}
            onUp={swapper(index, rows[row - 1]?.[0])}
            onDown={swapper(index, rows[row + 1]?.[0])}
          >
            <Controls
              directive={directive}
              onChange={(next) => replace([...parent, index], next)}
            />
          </Row>
        ))}
      </Level>
    )
  })
}
