import { keepPreviousData, skipToken, useQuery } from '@tanstack/react-query'
import { api, problemOf, read } from './client.ts'

/** Who is signed in, or null. */
export function useSession() {
  return useQuery({
    queryKey: ['session'],
    queryFn: () =>
      read(api.session.$get()).catch((error: unknown) => {
        if (problemOf(error)?.code === 'unauthenticated') return null
        throw error
      }),
  })
}

export function useStatus() {
  return useQuery({ queryKey: ['status'], queryFn: () => read(api.status.$get()) })
}

export function useFacets() {
  return useQuery({ queryKey: ['facets'], queryFn: () => read(api.facets.$get()) })
}

export function useVhost(id: string | null) {
  return useQuery({
    queryKey: ['vhost', id],
    queryFn: id
      ? () => read(api.vhosts[':id'].$get({ param: { id: encodeURIComponent(id) } }))
      : skipToken,
  })
}

export function useVhostSearch(search: string, limit: number) {
  return useQuery({
    queryKey: ['vhosts', search, limit],
    queryFn: () => read(api.vhosts.$get({ query: { search, limit: String(limit) } })),
    placeholderData: keepPreviousData,
  })
}

export function useDirectiveCatalog() {
  return useQuery({
    queryKey: ['directives'],
    queryFn: async () => (await read(api.directives.$get())).items,
    staleTime: 'static',
  })
}
