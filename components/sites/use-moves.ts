import { useMutation } from '@tanstack/react-query'
import { toast } from 'sonner'
import type { VhostView } from '../../server/model/vhost-view.ts'
import { api, read } from '../api/client.ts'
import { useReview } from '../review/use-review.ts'
import { moving } from './site-writes.ts'

export type Place = 'first' | 'up' | 'down' | 'last'

async function siteAt(address: string, offset: number) {
  const query = { address, offset: String(offset), limit: '1' }
  const { items, total } = await read(api.vhosts.$get({ query }))
  return { site: items[0], total }
}

/** A site's index among all on its address. The list is in order of position, so halving finds it. */
async function indexOf({ position }: VhostView, address: string, total: number): Promise<number> {
  let [low, high] = [0, total - 1]
  while (low < high) {
    const middle = (low + high) >>> 1
    const { site } = await siteAt(address, middle)
    if (site && site.position < position) low = middle + 1
    else high = middle
  }
  return low
}

async function neighbourOf(site: VhostView, address: string, place: Place) {
  const { site: first, total } = await siteAt(address, 0)
  if (place === 'first') return first
  const offset =
    place === 'last' ? total - 1 : (await indexOf(site, address, total)) + (place === 'up' ? -1 : 1)
  return offset < 0 ? undefined : (await siteAt(address, offset)).site
}

/** Moves a site among all those on an address, whichever of them the page lists. */
export function useMoves(address: string) {
  const review = useReview()
  const { mutate } = useMutation({
    meta: { changes: [] },
    mutationFn: async ({ site, place }: { site: VhostView; place: Place }) => {
      const other = await neighbourOf(site, address, place)
      const earlier = place === 'first' || place === 'up'
      if (other && other.id !== site.id) review(moving([other], site, earlier ? 0 : 1))
      else toast(`${site.label} is the ${earlier ? 'first' : 'last'} on ${address} already`)
    },
  })
  return (site: VhostView, place: Place) => mutate({ site, place })
}
