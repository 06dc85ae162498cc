'use client'
import { useMutation } from '@tanstack/react-query'
import { X } from 'lucide-react'
import Link from 'next/link'
import { formatChoices, type Choices } from '../../server/model/clash.ts'
import type { Draft } from '../../server/model/draft.ts'
import type { Edit } from '../../server/model/edit.ts'
import { api, read } from '../api/client.ts'
import { SettleClashes } from '../review/settle-clashes.tsx'
import { href } from '../shell/links.ts'
import { Badge } from '../ui/badge.tsx'
import { IconButton } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { Notice } from '../ui/notice.tsx'
import { ShowMore } from '../ui/show-more.tsx'
import { EditSummary } from './edit-summary.tsx'
import { removeFromDraft } from './use-draft.ts'

interface DraftProps {
  draft: Draft
  /** Called when the person has changed the draft here. */
  onChanged: () => void
}

export function DraftConflicts({ draft: { id, conflicts }, onChanged }: DraftProps) {
  async function rebase(choices: Choices) {
    const query = { choices: formatChoices(choices) }
    await read(api.drafts[':id'].rebase.$post({ param: { id }, query }))
    onChanged()
    return []
  }
  const clashes = conflicts.flatMap((conflict) => conflict.clashes)
  return (
    <Notice tone="warning" title="The config changed under this draft">
      {[...new Map(conflicts.map((one) => [one.message, one.vhostId]))].map(([message, vhost]) => (
        <p key={message}>
          {message}{' '}
          <Link className="link" href={href('/history/', { vhost })}>
            See what changed
          </Link>
        </p>
      ))}
      <p className="text-muted">
        Changes to different lines are joined, and you see the result before it is applied.
        {conflicts.some(({ revision }) => revision === null) &&
          ' A change to a deleted site stays in conflict until you remove it, or undo the deletion.'}
      </p>
      <SettleClashes clashes={clashes} action="Put my edits on top" onSettle={rebase} />
    </Notice>
  )
}

export function DraftEdits({ draft, onChanged }: DraftProps) {
  const remove = useMutation({
    meta: { changes: ['drafts'] },
    mutationFn: (edit: Edit) => removeFromDraft({ id: draft.id, edits: [edit] }),
    onSuccess: onChanged,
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
                  onClick={() => remove.mutate(edit)}
                />
              </li>
            ))}
          </ol>
        )}
      </ShowMore>
    </Card>
  )
}
