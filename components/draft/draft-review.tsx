'use client'
import { useRouter } from 'next/navigation'
import type { Draft } from '../../server/model/draft.ts'
import { api, read } from '../api/client.ts'
import { ApplyForm } from '../review/apply-form.tsx'
import { ReviewSummary } from '../review/review-summary.tsx'
import { useApply } from '../review/use-apply.ts'
import { type WriteSource } from '../review/write.ts'
import { Card } from '../ui/card.tsx'
import { Loaded } from '../ui/loaded.tsx'

export function DraftReview({ draft }: { draft: Draft }) {
  const router = useRouter()
  const write: WriteSource = {
    send: (query) => read(api.drafts[':id'].apply.$post({ param: { id: draft.id }, query })),
  }
  const applying = useApply(write, () => router.push('/sites/'))
  return (
    <Card title="Review" description="All the edits go live together, as one revision." flush>
      <div className="p-4">
        <Loaded query={applying.review}>{(review) => <ReviewSummary review={review} />}</Loaded>
      </div>
      <div className="sticky bottom-0 border-t bg-canvas px-4 py-3">
        <ApplyForm applying={applying} />
      </div>
    </Card>
  )
}
