import type { Impact } from '../../server/model/impact.ts'
import { Badge } from '../ui/badge.tsx'
import { ShowMore } from '../ui/show-more.tsx'

export function ImpactList({ impact, truncated }: { impact: Impact[]; truncated: boolean }) {
  if (impact.length === 0) {
    return (
      <p className="text-muted">None of the requests tried changes its site, status or file.</p>
    )
  }
  const sorted = impact.toSorted((a, b) => Number(b.sideEffect) - Number(a.sideEffect))
  return (
    <div className="rounded-lg border bg-surface">
      <ShowMore items={sorted} first={6}>
        {(shown) => (
          <ul className="divide-y">
            {shown.map(({ message, sideEffect }, index) => (
              <li key={index} className="flex items-start justify-between gap-3 px-3 py-2">
                <span className="min-w-0 wrap-anywhere">{message}</span>
                {sideEffect && <Badge tone="warning">Side effect</Badge>}
              </li>
            ))}
          </ul>
        )}
      </ShowMore>
      {truncated && (
        <p className="border-t px-3 py-2 text-muted">More requests than these may be affected.</p>
      )}
    </div>
  )
}
