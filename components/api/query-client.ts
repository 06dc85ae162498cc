import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query'
import { toast } from 'sonner'
import { problemOf } from './client.ts'
import { refetchTopics } from './query-keys.ts'

/** The `meta` of a mutation whose error the form shows, and that may change anything. */
export const showsOwnError = { showsOwnError: true }

export function createQueryClient(): QueryClient {
  function noticeSignOut(error: Error) {
    if (problemOf(error)?.code !== 'unauthenticated') return
    void client.invalidateQueries({ queryKey: ['session'] }, { cancelRefetch: false })
  }
  const client: QueryClient = new QueryClient({
    queryCache: new QueryCache({ onError: noticeSignOut }),
    mutationCache: new MutationCache({
      onSuccess: (_data, _variables, _result, { meta }) => refetchTopics(client, meta?.changes),
      onError: (error, _variables, _result, mutation) => {
        noticeSignOut(error)
        if (!mutation.meta?.showsOwnError) toast.error(error.message)
      },
    }),
    defaultOptions: {
      // The server is often on this machine, so being offline says nothing about reaching it.
      queries: { retry: false, networkMode: 'always' },
      mutations: { networkMode: 'always' },
    },
  })
  return client
}
