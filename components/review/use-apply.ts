import { useMutation, useQuery } from '@tanstack/react-query'
import { useId, useState } from 'react'
import { toast } from 'sonner'
import { formatChoices, type Choices } from '../../server/model/clash.ts'
import type { Applied, Review } from '../../server/model/review.ts'
import { problemOf } from '../api/client.ts'
import {
  applyWrite,
  tryWrite,
  type CheckedReview,
  type WriteFlags,
  type WriteSource,
} from './write.ts'

const RETRIES = 3

/** Whether a write may have been made though it failed. Only a refusal says that it wasn't. */
export function isUnanswered(error: Error | null): boolean {
  return error !== null && (problemOf(error)?.code ?? 'internal') === 'internal'
}

const changeIn = ({ id }: Review) => id.split('-')[1]

/**
 * Reviews a write, and applies just what the review showed. The review is tried again as the config
 * changes, but one that would do something else is shown only when the person asks for it.
 */
export function useApply(write: WriteSource, then: (applied: Applied) => unknown) {
  const [shown, setShown] = useState<CheckedReview>()
  const [choices, setChoices] = useState<string>()
  const apply = useMutation({
    meta: { changes: ['config', 'drafts', 'pins'], showsOwnError: true },
    mutationFn: (flags: WriteFlags) =>
      applyWrite(write, { ...flags, choices, reviewed: shown?.id }),
    // The review's id keeps a write from being made twice.
    retry: (failures, error) => isUnanswered(error) && failures < RETRIES,
    async onSuccess(applied) {
      const { changed, revision } = applied
      toast.success(changed ? `Revision ${revision} is live` : 'Nothing needed to change')
      try {
        await then(applied)
      } catch (error) {
        // The write stands, so this must not look as if it had been refused.
        toast.error(error instanceof Error ? error.message : String(error))
      }
    },
  })
  const isOpen = apply.isIdle || (apply.isError && !isUnanswered(apply.error))
  const trial = useQuery({
    queryKey: ['review', useId(), choices],
    queryFn: () => tryWrite(write, choices),
    enabled: isOpen,
    gcTime: 0,
  })

  const latest = trial.isError ? undefined : trial.data
  const isSame = latest && (!shown || changeIn(latest) === changeIn(shown))
  if (isOpen && isSame && latest !== shown) setShown(latest)
  const differs = latest ? !isSame : trial.isError && !isUnanswered(trial.error)
  return {
    apply,
    review: { data: shown, error: trial.error, refetch: trial.refetch },
    outdated: isOpen && shown !== undefined && differs,
    showLatest() {
      apply.reset()
      setShown(undefined)
    },
    /** Reviews the write again with its clashes settled. */
    async settle(settled: Choices) {
      await tryWrite(write, formatChoices(settled))
      setChoices(formatChoices(settled))
      return []
    },
  }
}
