import { useMutation } from '@tanstack/react-query'
import { useState } from 'react'
import type { Plan } from '../../server/model/plan.ts'
import { FailedChecks } from '../answer/check-list.tsx'
import { api, read } from '../api/client.ts'
import { showsOwnError } from '../api/query-client.ts'
import { useReview } from '../review/use-review.ts'

/**
 * Takes a plan through the review. Its folders are made first, so that one that can't be made stops
 * it and the review shows the answers as they will be.
 */
export function usePlan(makePlan: () => Promise<Plan>, { withFiles }: { withFiles: boolean }) {
  const review = useReview()
  const [applied, setApplied] = useState<Plan | null>(null)
  const start = useMutation({
    meta: showsOwnError,
    mutationFn: async () => {
      const plan = await makePlan()
      const { folders } = plan
      if (withFiles && folders.length > 0) await read(api.folders.$post({ json: { folders } }))
      return plan
    },
    onSuccess: (plan) =>
      review({
        title: plan.summary,
        message: plan.summary,
        edits: plan.edits,
        note: <FailedChecks checks={plan.checks} />,
        onApplied: () => setApplied(plan),
      }),
  })
  return { start: () => start.mutate(), busy: start.isPending, error: start.error, applied }
}
