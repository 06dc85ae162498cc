'use client'
import { useQuery } from '@tanstack/react-query'
import { useId } from 'react'
import { useAddToDraft, useOwnDraft, withoutEdits } from '../draft/use-draft.ts'
import { Button } from '../ui/button.tsx'
import { Dialog } from '../ui/dialog.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { ApplyForm } from './apply-form.tsx'
import { ReviewSummary } from './review-summary.tsx'
import { useApply } from './use-apply.ts'
import { tryWrite, type Write } from './write.ts'

export function ReviewDialog({ write, onClose }: { write: Write; onClose: () => void }) {
  const draft = useOwnDraft()
  const addToDraft = useAddToDraft()
  const apply = useApply(write, async (applied) => {
    try {
      if (draft && write.supersedes) await withoutEdits(draft, write.supersedes)
      await write.onApplied?.(applied)
    } finally {
      onClose()
    }
  })
  const trial = useQuery({
    queryKey: ['review', useId()],
    queryFn: () => tryWrite(write),
    enabled: apply.isIdle || apply.isError,
    gcTime: 0,
  })
  const review = trial.isError ? undefined : trial.data
  const onDrafted = () => {
    onClose()
    write.onDrafted?.()
  }
  return (
    <Dialog
      wide
      title={write.title}
      description="Nothing changes until you apply it."
      onClose={onClose}
      footer={
        <ApplyForm review={review} apply={apply} defaultMessage={write.message}>
          {'edits' in write && (
            <Button
              disabled={!review || apply.isPending}
              busy={addToDraft.isPending}
              onClick={() => addToDraft.mutate(write, { onSuccess: onDrafted })}
            >
              Add to draft
            </Button>
          )}
        </ApplyForm>
      }
    >
      {write.note}
      <Loaded query={{ data: review, error: trial.error, refetch: trial.refetch }}>
        {(review) => <ReviewSummary review={review} />}
      </Loaded>
    </Dialog>
  )
}
