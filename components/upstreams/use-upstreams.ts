import { keepPreviousData, useQuery } from '@tanstack/react-query'
import type { SiteUpstreams, UpstreamStatus } from '../../server/model/upstream.ts'
import { api, read } from '../api/client.ts'

const REFRESH_MS = 2000

/** Health changes with no revision, so this asks again and again while its page is shown. */
export function useUpstreams(query: { vhostId?: string; offset?: string; limit?: string }) {
  return useQuery({
    queryKey: ['upstreams', query],
    queryFn: () => read(api.upstreams.$get({ query })),
    refetchInterval: REFRESH_MS,
    placeholderData: query.vhostId ? undefined : keepPreviousData,
  })
}

export function failingOf({ upstreams, balancers }: SiteUpstreams): UpstreamStatus[] {
  const all = [...upstreams, ...balancers.flatMap(({ members }) => members)]
  return all.filter(({ health }) => health === 'down')
}
