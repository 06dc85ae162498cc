import { keepPreviousData, skipToken, useQuery } from '@tanstack/react-query'
import type { MapGroup } from '../../server/model/routing-map.ts'
import { api, read } from '../api/client.ts'
import { usePage } from '../ui/pager.tsx'
import { useQueryString } from '../ui/use-query-string.ts'

const GROUPS_PER_PAGE = 20
export const COLLAPSED_SIZE = 6
export const OPEN_SIZE = 50

/** The one group that the URL unfolds, and where in it the page of vhosts starts. */
export function useOpenGroup() {
  const [query, setQuery] = useQueryString()
  return {
    address: query.get('open'),
    offset: Math.max(0, Math.floor(Number(query.get('skip'))) || 0),
    show: (address: string | null, offset = 0) =>
      setQuery({ open: address, skip: offset > 0 ? String(offset) : null }),
  }
}

function unfolded(group: MapGroup, page: MapGroup, focus: string | undefined): MapGroup {
  const focused = group.vhosts.filter(({ id }) => id === focus)
  const vhosts = [...page.vhosts.filter(({ id }) => id !== focus), ...focused]
  return { ...group, vhosts: vhosts.sort((a, b) => a.order - b.order) }
}

/** The page of the map that the URL names. The vhost `focus` is on it wherever it stands. */
export function useMap(focus: string | undefined, draftId: string | undefined) {
  const page = usePage(GROUPS_PER_PAGE)
  const { address, offset } = useOpenGroup()
  const query = {
    offset: String(page.offset),
    limit: String(page.size),
    perGroup: String(COLLAPSED_SIZE),
    focus,
    draftId,
  }
  const { data, error, refetch } = useQuery({
    queryKey: ['map', query],
    queryFn: ({ signal }) => read(api.map.$get({ query }, { init: { signal } })),
    placeholderData: keepPreviousData,
  })
  const range = { offset: String(offset), limit: String(OPEN_SIZE), draftId }
  const open = useQuery({
    queryKey: ['map-group', address, range],
    queryFn: address ? () => read(api.map.group.$get({ query: { address, ...range } })) : skipToken,
    placeholderData: address ? keepPreviousData : undefined,
  }).data
  const map = data && {
    ...data,
    groups: data.groups.map((group) =>
      group.address === open?.address ? unfolded(group, open, focus) : group,
    ),
  }
  return { page, map: { data: map, error, refetch } }
}

/** The errors and warnings to mark on the map, the gravest first. */
export function useMapFindings(draftId: string | undefined) {
  const { data = [] } = useQuery({
    queryKey: ['map-findings', draftId],
    queryFn: async () => {
      const { findings } = draftId
        ? await read(api.check.$post({ json: { draftId } }))
        : await read(api.findings.$get({ query: { limit: '1000' } }))
      return findings.filter(({ severity }) => severity !== 'info')
    },
  })
  return data
}
