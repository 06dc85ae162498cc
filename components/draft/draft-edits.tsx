'use client'
import { useMutation } from '@tanstack/react-query'
import { X } from 'lucide-react'
import Link from 'next/link'
import type { Draft } from '../../server/model/draft.ts'
import { api, read } from '../api/client.ts'
import { href } from '../shell/links.ts'
import { Badge } from '../ui/badge.tsx'
import { Button, IconButton } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { Notice } from '../ui/notice.tsx'
import { ShowMore } from '../ui/show-more.tsx'
import { EditSummary } from './edit-summary.tsx'
import { withoutEdits } from './use-draft.ts'

export function DraftConflicts({ draft }: { draft: Draft }) {
  const rebase = useMutation({
    mutationFn: () => read(api.drafts[':id'].rebase.$post({ param: { id: draft.id } })),
  })
  const action = (
    <Button size="sm" busy={rebase.isPending} onClick={() => rebase.mutate()}>
      Put my edits on top
    </Button>
  )
  return (
    <Notice tone="warning" title="The config changed under this draft" actions={action}>
      {draft.conflicts.map(({ edit, message, vhostId }) => (
        <p key={edit}>
          {message}{' '}
          <Link className="link" href={href('/history/', { vhost: vhostId })}>
            See what changed
          </Link>
        </p>
      ))}
      <p className="text-muted">
        Both changes are joined. Where both changed the same line, yours wins, and the other stays
        in the history. You see the result before it is applied.
      </p>
    </Notice>
  )
}

export function DraftEdits({ draft }: { draft: Draft }) {
  const remove = useMutation({
    mutationFn: (at: number) => withoutEdits(draft, (_, index) => index === at),
  })
  return (
    <Card title="Edits" flush>
      <ShowMore items={draft.edits} first={20}>
        {(edits) => (
          <ol className="divide-y">
            {edits.map((edit, index) => (
              <li key={index} className="flex items-center gap-3 py-1.5 pr-2 pl-4">
                <span className="text-muted tabular-nums">{index + 1}</span>
                <span className="min-w-0 flex-1 wrap-anywhere">
                  <EditSummary edit={edit} />
                </span>
                {draft.conflicts.some((conflict) => conflict.edit === index) && (
                  <Badge tone="warning">Conflict</Badge>
                )}
                <IconButton
                  icon={X}
                  label={`Remove edit ${index + 1}`}
                  disabled={remove.isPending}
                  onClick={() => remove.mutate(index)}
                />
              </li>
            ))}
          </ol>
        )}
      </ShowMore>
    </Card>
  )
}
