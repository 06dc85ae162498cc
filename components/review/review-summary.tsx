import type { ReactNode } from 'react'
import type { Review } from '../../server/model/review.ts'
import { FindingList } from '../finding-list/finding-list.tsx'
import { UntriedNotice } from '../finding-list/untried-notice.tsx'
import { Badge } from '../ui/badge.tsx'
import { count } from '../ui/count.ts'
import { Notice } from '../ui/notice.tsx'
import { DiffView } from './diff-view.tsx'
import { ImpactList } from './impact-list.tsx'
import { ReplaySummary } from './replay-summary.tsx'

function Part({ title, size, children }: { title: string; size: number; children: ReactNode }) {
  return (
    <div role="group" aria-label={title}>
      <h3 className="mb-2 flex items-center gap-2 font-medium">
        {title}
        {size > 0 && <Badge>{size.toLocaleString('en')}</Badge>}
      </h3>
      {children}
    </div>
  )
}

/** All that a write would do: the pins it breaks, its findings, its diff and its impact. */
export function ReviewSummary({ review }: { review: Review }) {
  const { brokenPins, added, resolved, impact } = review
  const sideEffects = impact.some(({ sideEffect }) => sideEffect)
  const impactPart = (
    <Part title="Requests answered differently" size={impact.length}>
      <ImpactList impact={impact} truncated={review.impactTruncated} />
    </Part>
  )
  return (
    <div className="flex flex-col gap-5">
      {brokenPins.length > 0 && (
        <Notice tone="danger" title={`This change breaks ${count(brokenPins.length, 'pin')}`}>
          <ul>
            {brokenPins.map(({ pin, message }) => (
              <li key={pin.id}>{message}</li>
            ))}
          </ul>
        </Notice>
      )}
      <UntriedNotice untried={review.untried} />
      {review.replay && review.changes.length > 0 && <ReplaySummary replay={review.replay} />}
      {sideEffects && impactPart}
      {added.length > 0 && (
        <Part title="New findings" size={added.length}>
          <FindingList findings={added} actions={false} />
        </Part>
      )}
      <Part title="Changes" size={review.changes.length}>
        <DiffView diff={review.diff} changes={review.changes} />
      </Part>
      {!sideEffects && review.changes.length > 0 && impactPart}
      {resolved.length > 0 && (
        <Part title="Resolved findings" size={resolved.length}>
          <FindingList findings={resolved} actions={false} resolved />
        </Part>
      )}
    </div>
  )
}
