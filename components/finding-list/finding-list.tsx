import Link from 'next/link'
import type { Draft } from '../../server/model/draft.ts'
import type { Edit } from '../../server/model/edit.ts'
import { gravestFirst, type Finding } from '../../server/model/finding.ts'
import { creationOf } from '../draft/use-draft.ts'
import { previewHref, sourceHref } from '../shell/links.ts'
import { Badge } from '../ui/badge.tsx'
import { ShowMore } from '../ui/show-more.tsx'
import { FixButton } from './fix-button.tsx'
import { SeverityBadge } from './severity.tsx'

interface Look {
  /** False for findings of a config that isn't stored, which have nothing to link to or fix. */
  actions?: boolean
  resolved?: boolean
  /** The draft that these are the findings of. */
  draft?: Draft
  /** Takes a fix's edits, in place of the review dialog. */
  onEdits?: (edits: Edit[]) => void
}

function FindingRow({
  finding,
  actions = true,
  resolved,
  draft,
  onEdits,
}: { finding: Finding } & Look) {
  const { severity, message, code, line, file, source, request, fix } = finding
  // The editor opens only a site that is stored.
  const onlyDrafted = draft && creationOf(draft, source.vhostId)
  return (
    <li className="flex flex-wrap items-start gap-x-3 gap-y-1.5 px-3 py-2.5">
      <span className="flex w-17">
        {resolved ? <Badge tone="success">Resolved</Badge> : <SeverityBadge severity={severity} />}
      </span>
      <div className="min-w-0 flex-1 basis-60 wrap-anywhere">
        <p>{message}</p>
        <p className="mt-0.5 flex flex-wrap gap-x-3 text-xs text-muted">
          <code>{code}</code>
          {line !== null && <span>{file ? `${file}, line ${line}` : `Line ${line}`}</span>}
          {onlyDrafted && <span>Only in your draft</span>}
          {actions && !onlyDrafted && (
            <Link className="link" href={sourceHref(source)}>
              Open in the editor
            </Link>
          )}
          {actions && request && (
            <Link className="link" href={previewHref(request, draft?.id)}>
              Show in the preview
            </Link>
          )}
        </p>
      </div>
      {actions && fix && <FixButton fix={fix} onEdits={onEdits} />}
    </li>
  )
}

export function FindingList({
  findings,
  first = 10,
  ...look
}: { findings: readonly Finding[]; first?: number } & Look) {
  return (
    <div className="rounded-lg border bg-surface">
      <ShowMore items={findings.toSorted(gravestFirst)} first={first}>
        {(shown) => (
          <ul className="divide-y">
            {shown.map((finding, index) => (
              <FindingRow key={index} finding={finding} {...look} />
            ))}
          </ul>
        )}
      </ShowMore>
    </div>
  )
}
