import type { RoutingMap, Served } from '../../server/model/routing-map.ts'
import type { Wire } from '../diagram/diagram.tsx'
import type { Band } from './bands.ts'
import { nodeIds } from './node-ids.ts'

function listenerWires(bands: Band[]): Wire[] {
  return bands.flatMap((band, index) =>
    band.listeners.flatMap(({ address, routes }) =>
      [...new Set(routes.map(({ group }) => group))].map((group) => ({
        from: nodeIds.listener(address),
        to: nodeIds.group(group),
        lane: (index % 3) - 1,
        // Once the bands are stacked, a wire into another band would run behind its listeners.
        className: band.groups.some((one) => (one?.address ?? null) === group)
          ? undefined
          : '@max-4xl:hidden',
      })),
    ),
  )
}

function siteWires(address: string | null, id: string | null, serves: Served[], dead: boolean) {
  const node = nodeIds.vhost(address, id)
  return [
    { from: nodeIds.group(address), to: node, dead },
    ...serves.map((_, index) => ({ from: node, to: nodeIds.served(node, index), dead })),
  ]
}

export function wiresOf({ groups, main }: RoutingMap, bands: Band[], lit: Set<string>): Wire[] {
  return [
    ...listenerWires(bands),
    ...groups.flatMap(({ address, vhosts }) =>
      vhosts.flatMap(({ id, serves, unreachable }) =>
        siteWires(address, id, serves, unreachable !== null),
      ),
    ),
    ...siteWires(null, null, main.serves, main.request === null),
  ].map((wire) => ({ ...wire, lit: lit.has(wire.from) && lit.has(wire.to) }))
}
