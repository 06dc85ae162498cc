import type { MapGroup, MapListener, RoutingMap } from '../../server/model/routing-map.ts'

/** A strip of the map: some listeners, beside the groups that they are the first to lead to. */
export interface Band {
  listeners: MapListener[]
  /** Null stands for the main server. */
  groups: (MapGroup | null)[]
}

/** Puts each listener level with its groups, so that few wires cross. The main server is last. */
export function bandsOf({ listeners, groups }: Pick<RoutingMap, 'listeners' | 'groups'>): Band[] {
  const mainBand: Band = { listeners: [], groups: [null] }
  const bands: Band[] = []
  const byGroup = new Map<string | null, Band>([[null, mainBand]])
  const byListener = new Map<string | null, Band>()
  for (const listener of listeners) {
    const [first] = listener.routes
    if (!first) continue
    const targets = new Set(listener.routes.map(({ group }) => group))
    const fresh = groups.filter(({ address }) => targets.has(address) && !byGroup.has(address))
    const shared = fresh.length === 0 && byGroup.get(first.group)
    const band: Band = shared || { listeners: [], groups: fresh }
    if (!shared) bands.push(band)
    band.listeners.push(listener)
    byListener.set(listener.address, band)
    for (const { address } of fresh) byGroup.set(address, band)
  }
  for (const listener of listeners) byListener.get(listener.coveredBy)?.listeners.push(listener)
  const cutOff = groups.filter(({ address }) => !byGroup.has(address))
  return [...bands, ...(cutOff.length > 0 ? [{ listeners: [], groups: cutOff }] : []), mainBand]
}
