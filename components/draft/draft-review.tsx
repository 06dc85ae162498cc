'use client'
import { useQuery } from '@tanstack/react-query'
import { useRouter } from 'next/navigation'
import type { Draft } from '../../server/model/draft.ts'
import { api, read } from '../api/client.ts'
import { ApplyForm } from '../review/apply-form.tsx'
import { ReviewSummary } from '../review/review-summary.tsx'
import { useApply } from '../review/use-apply.ts'
import { tryWrite, type WriteSource } from '../review/write.ts'
import { Card } from '../ui/card.tsx'
import { Loaded } from '../ui/loaded.tsx'

export function DraftReview({ draft }: { draft: Draft }) {
  const router = useRouter()
  const write: WriteSource = {
    send: (query) => read(api.drafts[':id'].apply.$post({ param: { id: draft.id }, query })),
  }
  const apply = useApply(write, () => router.push('/sites/'))
  const trial = useQuery({
    queryKey: ['draft-review', draft.id, draft.edits],
    queryFn: () => tryWrite(write),
    enabled: apply.isIdle || apply.isError,
  })
  const review = trial.isError ? undefined : trial.data
  return (
    <Card title="Review" description="All the edits go live together, as one revision." flush>
      <div className="p-4">
        <Loaded query={{ data: review, error: trial.error, refetch: trial.refetch }}>
          {(review) => <ReviewSummary review={review} />}
        </Loaded>
      </div>
      <div className="sticky bottom-0 border-t bg-canvas px-4 py-3">
        <ApplyForm review={review} apply={apply} />
      </div>
    </Card>
  )
}
