import { useMutation, useQueryClient } from '@tanstack/react-query'
import { toast } from 'sonner'
import type { Applied } from '../../server/model/review.ts'
import { problemOf } from '../api/client.ts'
import { showsOwnError } from '../api/query-client.ts'
import { applyWrite, type WriteFlags, type WriteSource } from './write.ts'

/** Applies a write and announces the revision that is live. */
export function useApply(write: WriteSource, then: (applied: Applied) => unknown) {
  const client = useQueryClient()
  return useMutation({
    meta: showsOwnError,
    mutationFn: async (flags: WriteFlags) => {
      const applied = await applyWrite(write, flags)
      const { changed, revision } = applied
      toast.success(changed ? `Revision ${revision} is live` : 'Nothing needed to change')
      try {
        await then(applied)
      } catch (error) {
        // The write stands, so this must not look as if it had been refused.
        toast.error(error instanceof Error ? error.message : String(error))
      }
    },
    onError: (error) => {
      if (problemOf(error)?.code === 'pin-broken') void client.invalidateQueries()
    },
  })
}
