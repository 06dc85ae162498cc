import { listenerCovers, parseListenAddress } from '../../server/model/address.ts'
import type { Preview } from '../../server/model/preview.ts'
import type { RoutingMap, Served } from '../../server/model/routing-map.ts'
import type { Source } from '../../server/model/source.ts'
import type { Hop } from '../../server/model/trace.ts'
import { nodeIds } from './node-ids.ts'

const placeOf = ({ vhostId, field, path }: Source) => [vhostId, field, path].join(' ')

/** The index of the entry that gave the answer, or -1 if the map doesn't draw it. */
function servedIndex(serves: Served[], { steps, file, location, upstream }: Preview): number {
  const applied = steps.flatMap(({ outcome, source }) =>
    source && !source.htaccess && (outcome === 'won' || outcome === 'refused')
      ? placeOf(source)
      : [],
  )
  const byRule = serves.findIndex(({ source }) => applied.includes(placeOf(source)))
  if (byRule >= 0 || location !== null) return byRule
  if (upstream !== null) return serves.findIndex(({ kind }) => kind === 'forward-proxy')
  return serves.findLastIndex(({ kind, target }) => kind === 'folder' && file?.startsWith(target))
}

/** The ids of the nodes that a request passes through. */
export function litPath(map: RoutingMap, hop: Hop | undefined): Set<string> {
  if (!hop?.preview.listening) return new Set()
  const { request, preview } = hop
  const listener = map.listeners.find(({ address, coveredBy }) => {
    const socket = parseListenAddress(address)
    return coveredBy === null && socket && listenerCovers(socket, request)
  })
  const vhost = map.groups
    .find(({ address }) => address === preview.address)
    ?.vhosts.find(({ id }) => id === preview.vhost?.id)
  const vhostNode = nodeIds.vhost(preview.address, preview.vhost?.id ?? null)
  const serves = preview.vhost ? (vhost?.serves ?? []) : map.main.serves
  return new Set([
    nodeIds.listener(listener?.address ?? ''),
    nodeIds.group(preview.address),
    vhostNode,
    nodeIds.served(vhostNode, servedIndex(serves, preview)),
  ])
}
