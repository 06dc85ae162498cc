'use client'
import { skipToken, useQuery } from '@tanstack/react-query'
import { History, Undo2 } from 'lucide-react'
import { creditInWords } from '../../server/model/caller.ts'
import type { Revision } from '../../server/model/revision.ts'
import { api, read } from '../api/client.ts'
import { DiffView } from '../review/diff-view.tsx'
import { useReview } from '../review/use-review.ts'
import { Button } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { Select } from '../ui/input.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { useQueryString } from '../ui/use-query-string.ts'

interface RevisionDetailProps {
  id: number
  /** Whether no later revision is listed, so that there is nothing to roll back. */
  newest: boolean
  /** Those to offer for a comparison. */
  others: Revision[]
  vhostId: string | undefined
}

function Actions({ id, newest, vhostId }: Omit<RevisionDetailProps, 'others'>) {
  const [, setQuery] = useQueryString()
  const review = useReview()
  const { undo, rollback } = api.revisions[':id']
  const start = (title: string, route: typeof undo | typeof rollback) =>
    review({
      title,
      send: (flags) =>
        read(route.$post({ param: { id: String(id) }, query: { ...flags, vhostId } })),
      onApplied: () => setQuery({ revision: null, from: null, page: null }),
    })
  return (
    <>
      {!newest && (
        <Button
          needs="editor"
          icon={History}
          onClick={() =>
            start(`Roll ${vhostId ? 'this site ' : ''}back to revision ${id}`, rollback)
          }
        >
          Roll back to here
        </Button>
      )}
      {id > 1 && (
        <Button
          needs="editor"
          variant="primary"
          icon={Undo2}
          onClick={() => start(`Undo revision ${id}${vhostId ? ' for this site' : ''}`, undo)}
        >
          Undo this change
        </Button>
      )}
    </>
  )
}

export function RevisionDetail({ id, newest, others, vhostId }: RevisionDetailProps) {
  const [query, setQuery] = useQueryString()
  const from = query.get('from')
  const revision = useQuery({
    queryKey: ['revision', id, vhostId],
    queryFn: () =>
      read(api.revisions[':id'].$get({ param: { id: String(id) }, query: { vhostId } })),
  })
  const comparison = useQuery({
    queryKey: ['diff', from, id, vhostId],
    queryFn: from
      ? () => read(api.diff.$get({ query: { from, to: String(id), vhostId } }))
      : skipToken,
  })
  return (
    <Loaded query={revision}>
      {({ message, author, token, createdAt, ...difference }) => (
        <Card
          title={message}
          description={`Revision ${id}, by ${creditInWords({ author, token })}, on ${new Date(createdAt).toLocaleString('en', { dateStyle: 'medium', timeStyle: 'short' })}`}
          actions={<Actions id={id} newest={newest} vhostId={vhostId} />}
        >
          <label className="mb-3 flex items-center gap-2">
            <span className="shrink-0 text-muted">Changes since</span>
            <Select
              value={from ?? ''}
              onChange={(event) => setQuery({ revision: String(id), from: event.target.value })}
              className="w-72"
            >
              <option value="">the revision before</option>
              {from && !others.some((other) => String(other.id) === from) && (
                <option value={from}>#{from}</option>
              )}
              {others.map((other) => (
                <option key={other.id} value={other.id}>
                  #{other.id} {other.message}
                </option>
              ))}
            </Select>
          </label>
          {from ? (
            <Loaded query={comparison}>{(between) => <DiffView {...between} />}</Loaded>
          ) : (
            <DiffView {...difference} />
          )}
        </Card>
      )}
    </Loaded>
  )
}
