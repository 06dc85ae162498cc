import Link from 'next/link'
import type { RoutingMap } from '../../server/model/routing-map.ts'
import { siteHref } from '../shell/links.ts'
import { Card } from '../ui/card.tsx'
import { count } from '../ui/count.ts'
import { ShowMore } from '../ui/show-more.tsx'

export function UnreachableSites({ map: { unreachable, totalUnreachable } }: { map: RoutingMap }) {
  if (totalUnreachable === 0) return null
  const listed = unreachable.length < totalUnreachable ? ` The first ${unreachable.length}:` : ''
  return (
    <Card
      flush
      title="Out of reach"
      description={`${count(totalUnreachable, 'site')} that no request gets to, on any address.${listed}`}
    >
      <ShowMore items={unreachable} first={5}>
        {(shown) => (
          <ul className="divide-y">
            {shown.map(({ id, label, reason }) => (
              <li key={id} className="flex flex-wrap gap-x-4 px-4 py-2 wrap-anywhere">
                <Link
                  href={siteHref(id)}
                  prefetch={false}
                  className="w-56 font-mono font-medium hover:underline"
                >
                  {label}
                </Link>
                <span className="min-w-0 flex-1 basis-64 text-muted">{reason}</span>
              </li>
            ))}
          </ul>
        )}
      </ShowMore>
    </Card>
  )
}
