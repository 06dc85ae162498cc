'use client'
import type { Revision } from '../../server/model/revision.ts'
import { useStatus } from '../api/queries.ts'
import { Author } from '../people/author.tsx'
import { Badge } from '../ui/badge.tsx'
import { Time } from '../ui/time.tsx'
import { useQueryString } from '../ui/use-query-string.ts'

export function RevisionList({ revisions, chosen }: { revisions: Revision[]; chosen: number }) {
  const [, setQuery] = useQueryString()
  const live = useStatus().data?.liveRevision
  return (
    <ol
      aria-label="Revisions"
      className="max-h-64 divide-y overflow-y-auto rounded-lg border bg-surface shadow-xs lg:max-h-[calc(100dvh-13rem)]"
    >
      {revisions.map(({ id, message, author, token, createdAt }) => (
        <li key={id}>
          <button
            type="button"
            aria-current={id === chosen || undefined}
            onClick={() => setQuery({ revision: String(id), from: null })}
            className="flex w-full items-start gap-2.5 border-l-2 border-transparent py-2 pr-3 pl-2.5 text-left -outline-offset-2 hover:bg-canvas aria-[current]:border-accent aria-[current]:bg-accent-soft"
          >
            <code className="min-w-6 text-xs/5 text-muted">#{id}</code>{' '}
            <span className="min-w-0 flex-1">
              <span className="line-clamp-2 font-medium wrap-anywhere">{message}</span>{' '}
              <span className="block truncate text-xs text-muted">
                <Author author={author} token={token} /> · <Time at={createdAt} />
              </span>
            </span>
            {id === live && (
              <Badge dot tone="success">
                Live
              </Badge>
            )}
          </button>
        </li>
      ))}
    </ol>
  )
}
