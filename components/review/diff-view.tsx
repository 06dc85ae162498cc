'use client'
import { parsePatch, type StructuredPatch } from 'diff'
import { useMemo } from 'react'
import type { Difference, PartChange } from '../../server/model/revision.ts'
import { Badge, type Tone } from '../ui/badge.tsx'
import { classNames } from '../ui/class-names.ts'
import { ShowMore } from '../ui/show-more.tsx'

const kindTones: Record<PartChange['kind'], Tone> = {
  added: 'success',
  changed: 'neutral',
  moved: 'accent',
  removed: 'danger',
}

function DiffLine({ line }: { line: string }) {
  const [sign] = line
  return (
    <div
      className={classNames(
        'flex pr-3',
        sign === '+' && 'bg-success-soft text-success',
        sign === '-' && 'bg-danger-soft text-danger',
      )}
    >
      <span className="w-7 shrink-0 text-center select-none">{sign}</span>
      <span className="min-w-0 wrap-anywhere whitespace-pre-wrap">{line.slice(1)}</span>
    </div>
  )
}

function PartDiff({ change, patch }: { change: PartChange; patch?: StructuredPatch }) {
  const lines = (patch?.hunks ?? []).flatMap(({ lines }, index) =>
    index > 0 ? [' ⋯', ...lines] : lines,
  )
  return (
    <div className="overflow-hidden rounded-lg border bg-surface">
      <div className="flex items-center justify-between gap-2 bg-canvas px-3 py-1.5">
        <code className="truncate text-xs font-medium">{change.label}</code>
        <Badge tone={kindTones[change.kind]} className="capitalize">
          {change.kind}
        </Badge>
      </div>
      <ShowMore items={lines} first={100}>
        {(shown) => (
          <div className="border-t py-1 font-mono text-xs/5 empty:hidden">
            {shown.map((line, index) => (
              <DiffLine key={index} line={line} />
            ))}
          </div>
        )}
      </ShowMore>
    </div>
  )
}

export function DiffView({ diff, changes }: Difference) {
  const patches = useMemo(() => parsePatch(diff), [diff])
  if (changes.length === 0) return <p className="text-muted">The config stays the same.</p>
  return (
    <div className="flex flex-col gap-2">
      <ShowMore items={changes} first={10}>
        {(shown) =>
          shown.map((change, index) => (
            <PartDiff key={index} change={change} patch={patches[index]} />
          ))
        }
      </ShowMore>
    </div>
  )
}
