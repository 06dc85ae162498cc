'use client'
import { useRef } from 'react'
import { FailedChecks } from '../answer/check-list.tsx'
import { problemOf } from '../api/client.ts'
import { removeFromDraft, useAddToDraft } from '../draft/use-draft.ts'
import { Button } from '../ui/button.tsx'
import { Dialog } from '../ui/dialog.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Notice } from '../ui/notice.tsx'
import { ApplyForm } from './apply-form.tsx'
import { ReviewSummary } from './review-summary.tsx'
import { SettleClashes } from './settle-clashes.tsx'
import { useApply } from './use-apply.ts'
import type { Write } from './write.ts'

const UNDO_LABELS = { both: 'Both', mine: 'Undo it here too', theirs: 'Keep the later change' }

export function ReviewDialog({ write, onClose }: { write: Write; onClose: () => void }) {
  const drafted = 'edits' in write ? write.drafted : undefined
  const addToDraft = useAddToDraft()
  const adding = useRef(false)
  const applying = useApply(write, async (applied) => {
    try {
      if (drafted) await removeFromDraft(drafted)
      await write.onApplied?.(applied)
    } finally {
      onClose()
    }
  })
  const { apply, review, outdated, settle } = applying
  const clashes = review.data ? undefined : problemOf(review.error)?.clashes

  function draft() {
    // The second click of a double click can come before the button is disabled.
    if (adding.current || !('edits' in write)) return
    adding.current = true
    addToDraft.mutate(write.edits, {
      onSuccess() {
        onClose()
        write.onDrafted?.()
      },
      onError: () => (adding.current = false),
    })
  }

  return (
    <Dialog
      wide
      title={write.title}
      description="Nothing changes until you apply it."
      onClose={onClose}
      footer={
        <ApplyForm applying={applying} defaultMessage={write.message}>
          {'edits' in write && (
            <Button
              disabled={!review.data || outdated || apply.isPending || write.edits.length === 0}
              busy={addToDraft.isPending}
              onClick={draft}
            >
              Add to draft
            </Button>
          )}
        </ApplyForm>
      }
    >
      {write.note}
      <div className="mb-3 empty:hidden">
        <FailedChecks checks={review.data?.checks ?? []} />
      </div>
      {drafted && (
        <div className="mb-3">
          <Notice tone="accent">
            This includes your draft’s edits of the same site. Apply makes them live too.
          </Notice>
        </div>
      )}
      {clashes ? (
        <Notice tone="warning" title="Later revisions changed the same lines">
          <SettleClashes
            clashes={clashes}
            labels={UNDO_LABELS}
            action="Review the undo"
            onSettle={settle}
          />
        </Notice>
      ) : (
        <Loaded query={review}>{(review) => <ReviewSummary review={review} />}</Loaded>
      )}
    </Dialog>
  )
}
