'use client'
import { Braces, ChevronRight } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { COMMENT, walkDirectives } from '../../server/model/directive.ts'
import { isOfSwitch, readHttps } from '../../server/model/https-switch.ts'
import { directiveLine } from '../../server/syntax/print.ts'
import { HighlightedLine } from '../config-text/config-text.tsx'
import { RemarksAt } from '../editor/anchor.tsx'
import { useEditor } from '../editor/editor-context.ts'
import { anchorOf } from '../editor/remarks.ts'
import { companionLines } from '../tree/companions.ts'
import type { Located } from '../tree/paths.ts'
import { upstreamLines } from '../tree/serving.ts'
import { Badge } from '../ui/badge.tsx'
import { Card } from '../ui/card.tsx'
import { count } from '../ui/count.ts'
import { sections, type Section } from './sections.ts'

interface FoldProps extends Pick<Section, 'title' | 'summary' | 'icon' | 'siteFields'> {
  shown: Located[]
  startsOpen: boolean
  children: ReactNode
}

function Fold({
  title,
  summary,
  icon: Icon,
  shown,
  siteFields = [],
  startsOpen,
  children,
}: FoldProps) {
  const [open] = useState(startsOpen)
  const anchors = new Set([...siteFields, ...shown.map(anchorOf)])
  const remarks = useEditor().remarks.filter(
    ({ place, severity }) => place && severity !== 'info' && anchors.has(anchorOf(place)),
  )
  return (
    <details open={open} aria-label={title} className="group/fold">
      <summary className="flex h-11 list-none items-center gap-2.5 px-4 -outline-offset-2 hover:bg-canvas">
        <Icon className="size-4 shrink-0 text-muted" />
        <span className="shrink-0 font-medium">{title}</span>
        <span className="min-w-0 flex-1 truncate text-muted max-sm:invisible">{summary}</span>
        {remarks.length > 0 && (
          <Badge tone={remarks.some(({ severity }) => severity === 'error') ? 'danger' : 'warning'}>
            {count(remarks.length, 'finding')}
          </Badge>
        )}
        {shown.length > 0 && <Badge>{count(shown.length, 'line')}</Badge>}
        <ChevronRight className="size-3.5 shrink-0 text-muted transition-transform group-open/fold:rotate-90" />
      </summary>
      <div className="flex flex-col gap-3 px-4 pt-1 pb-4">{children}</div>
    </details>
  )
}

function OtherDirectives({ others }: { others: Located[] }) {
  const { reveal } = useEditor()
  return (
    <ul>
      {others.map(({ directive: { name, args }, path }) => (
        <li key={path.join('.')}>
          <button
            type="button"
            title="Edit as text"
            onClick={() => reveal({ path })}
            className="block w-full truncate rounded px-1 text-left font-mono text-xs/6 hover:bg-subtle"
          >
            <HighlightedLine line={directiveLine(name, args)} />
          </button>
          <RemarksAt path={path} />
        </li>
      ))}
    </ul>
  )
}

export function SectionList() {
  const { subject, fields } = useEditor()
  const tree = fields.directives
  const companions = new Set(companionLines(tree))
  const filled = sections
    .filter(({ siteFields }) => !siteFields || subject.kind !== 'main')
    .map((section) => ({
      ...section,
      shown: section.shows(tree).filter(({ directive }) => !companions.has(directive)),
    }))
  const covered = new Set(filled.flatMap(({ shown }) => shown.map(({ directive }) => directive)))
  if (subject.kind !== 'main') for (const line of upstreamLines(tree)) covered.add(line)
  const switched = subject.kind !== 'main' && readHttps(fields) ? tree.filter(isOfSwitch) : []
  const others = [...walkDirectives(tree)].filter(
    ({ directive }) =>
      !directive.children &&
      directive.name !== COMMENT &&
      !covered.has(directive) &&
      !companions.has(directive) &&
      !switched.includes(directive),
  )
  // A short config shows all it has. A long one would bury the list of sections.
  const brief = covered.size <= 12
  return (
    <Card flush>
      <div className="divide-y">
        {filled.map(({ Form, ...section }) => (
          <Fold key={section.title} {...section} startsOpen={brief && section.shown.length > 0}>
            <Form />
          </Fold>
        ))}
        {others.length > 0 && (
          <Fold
            title="Other directives"
            summary="Kept as they are, and edited as text"
            icon={Braces}
            shown={others}
            startsOpen={others.length <= 12}
          >
            <OtherDirectives others={others} />
          </Fold>
        )}
      </div>
    </Card>
  )
}
