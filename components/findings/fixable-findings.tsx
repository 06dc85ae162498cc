'use client'
import { toast } from 'sonner'
import type { Finding } from '../../server/model/finding.ts'
import { useAddToDraft, useOwnDraft } from '../draft/use-draft.ts'
import { FindingList } from '../finding-list/finding-list.tsx'
import { ReviewContext, useReview } from '../review/use-review.ts'
import type { Write } from '../review/write.ts'
import { overwrites, sameEdit } from './edit-overlap.ts'

/** Findings whose fixes go into the draft at one click, to be reviewed there together. */
export function FixableFindings({ findings }: { findings: Finding[] }) {
  const review = useReview()
  const drafted = useOwnDraft()?.edits ?? []
  const addToDraft = useAddToDraft()
  function draftFix(write: Write) {
    if (!('edits' in write)) return review(write)
    if (addToDraft.isPending) return
    const edits = write.edits.filter((edit) => !drafted.some((other) => sameEdit(edit, other)))
    if (edits.length === 0) toast('This fix is in your draft already.')
    else if (edits.some((edit) => drafted.some((other) => overwrites(edit, other)))) {
      toast.error('This fix would undo an edit in your draft. Apply or discard the draft first.')
    } else addToDraft.mutate({ edits })
  }
  return (
    <ReviewContext value={draftFix}>
      <FindingList findings={findings} first={findings.length} />
    </ReviewContext>
  )
}
