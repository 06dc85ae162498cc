import type { Vhost } from '../model/config.ts'
import type { GroupQuery, MapGroup, MapQuery, RoutingMap } from '../model/routing-map.ts'
import type { RoutingTable } from '../routing/table.ts'
import { speaksTlsOn } from '../routing/tls/sides.ts'
import { mapListeners } from './map/listeners.ts'
import { roleOf } from './map/roles.ts'
import { whyGroupUnreachable, whyUnreachable } from './map/unreachable.ts'
import { Survey } from './reach/survey.ts'
import { servedBy } from './rules/served.ts'
import type { Surroundings } from './surroundings.ts'
import { vhostRef } from './vhost-ref.ts'

export { rolesOf } from './map/roles.ts'
export { servedBy } from './rules/served.ts'

const MAX_UNREACHABLE = 50

/** The whole server: listeners, address groups, vhosts in match order, and what each serves. */
export function routingMap(table: RoutingTable, query: MapQuery, around: Surroundings): RoutingMap {
  const survey = new Survey(table, around)
  const focus = query.focus === undefined ? undefined : table.vhost(query.focus)
  const shown = inRankOrder(survey).filter(
    (address, index) =>
      (index >= query.offset && index < query.offset + query.limit) ||
      focus?.addresses.includes(address),
  )
  const unreachable = unreachableVhosts(survey)
  return {
    listeners: mapListeners(survey, shown),
    groups: shown.map((address) =>
      groupView(survey, address, (vhost, index) => index < query.perGroup || vhost === focus),
    ),
    totalGroups: survey.addresses.length,
    main: {
      serverName: table.main.serverName,
      serves: servedBy(table, null),
      request: survey.requestTo(null),
    },
    unreachable: unreachable.slice(0, MAX_UNREACHABLE).map((vhost) => ({
      ...vhostRef(vhost),
      reason: [...new Set(vhost.addresses.map((one) => whyUnreachable(survey, vhost, one)))].join(
        ' ',
      ),
    })),
    totalUnreachable: unreachable.length,
  }
}

/** A page of one group's vhosts, or null if the address has none. */
export function mapGroup(
  table: RoutingTable,
  { address, offset, limit }: GroupQuery,
  around: Surroundings,
): MapGroup | null {
  if (!table.group(address)) return null
  const onPage = (_: Vhost, index: number) => index >= offset && index < offset + limit
  return groupView(new Survey(table, around), address, onPage)
}

function inRankOrder({ table, addresses }: Survey): string[] {
  const ranked = addresses.map((address) => ({
    address,
    rank: (address.startsWith('*') ? 2 : 0) + (address.endsWith('*') ? 1 : 0),
    position: table.group(address)?.primary?.position ?? 0,
  }))
  ranked.sort((a, b) => a.rank - b.rank || a.position - b.position)
  return ranked.map(({ address }) => address)
}

function groupView(
  survey: Survey,
  address: string,
  isShown: (vhost: Vhost, index: number) => boolean | undefined,
): MapGroup {
  const { table } = survey
  const members = table.group(address)?.members() ?? []
  const view = (vhost: Vhost, index: number) => ({
    ...vhostRef(vhost),
    order: index + 1,
    role: roleOf(table, vhost, address),
    serverAliases: vhost.serverAliases,
    serverPath: vhost.serverPath,
    serves: servedBy(table, vhost),
    unreachable: whyUnreachable(survey, vhost, address),
    request: survey.requestTo(vhost, [address]),
  })
  return {
    address,
    https: members[0] !== undefined && speaksTlsOn(table.main, members[0], address),
    unreachable: whyGroupUnreachable(survey, address),
    total: members.length,
    vhosts: members.flatMap((vhost, index) => (isShown(vhost, index) ? [view(vhost, index)] : [])),
  }
}

function unreachableVhosts(survey: Survey): Vhost[] {
  const vhosts = survey.table.config().vhosts.filter((vhost) => !survey.requestTo(vhost))
  return vhosts.sort((a, b) => Number(b.enabled) - Number(a.enabled))
}
