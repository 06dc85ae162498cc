import { formatAddress, listenerCovers, parseListenAddress } from '../model/address.ts'
import type { Vhost } from '../model/config.ts'
import { vhostLabel } from '../model/label.ts'
import type {
  GroupQuery,
  MapGroup,
  MapListener,
  MapQuery,
  Role,
  RoutingMap,
} from '../model/routing-map.ts'
import type { RoutingTable } from '../routing/table.ts'
import { speaksTlsOn } from '../routing/tls/sides.ts'
import { claimsOf, findHost } from './reach/claims.ts'
import { addressParts, isAnyIp, isOnPort, otherIp, socketsOf } from './reach/endpoints.ts'
import { RequestFinder } from './reach/request-finder.ts'
import { servedBy } from './served.ts'
import type { Surroundings } from './surroundings.ts'
import { vhostRef } from './answers.ts'

export { servedBy } from './served.ts'

const MAX_UNREACHABLE = 50

/** The whole server: listeners, address groups, vhosts in match order, and what each serves. */
export function routingMap(table: RoutingTable, query: MapQuery, around: Surroundings): RoutingMap {
  const finder = new RequestFinder(table, around)
  const focus = query.focus === undefined ? undefined : table.vhost(query.focus)
  const shown = inRankOrder(finder).filter(
    (address, index) =>
      (index >= query.offset && index < query.offset + query.limit) ||
      focus?.addresses.includes(address),
  )
  const unreachable = unreachableVhosts(finder)
  return {
    listeners: mapListeners(finder, shown),
    groups: shown.map((address) =>
      groupView(finder, address, (vhost, index) => index < query.perGroup || vhost === focus),
    ),
    totalGroups: finder.addresses.length,
    main: {
      serverName: table.main.serverName,
      serves: servedBy(table, null),
      request: finder.requestTo(null),
    },
    unreachable: unreachable.slice(0, MAX_UNREACHABLE).map((vhost) => ({
      ...vhostRef(vhost),
      reason: [...new Set(vhost.addresses.map((one) => whyUnreachable(finder, vhost, one)))].join(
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
  return groupView(new RequestFinder(table, around), address, onPage)
}

function inRankOrder({ table, addresses }: RequestFinder): string[] {
  const ranked = addresses.map((address) => ({
    address,
    rank: (address.startsWith('*') ? 2 : 0) + (address.endsWith('*') ? 1 : 0),
    position: table.group(address)?.primary?.position ?? 0,
  }))
  ranked.sort((a, b) => a.rank - b.rank || a.position - b.position)
  return ranked.map(({ address }) => address)
}

function groupView(
  finder: RequestFinder,
  address: string,
  isShown: (vhost: Vhost, index: number) => boolean | undefined,
): MapGroup {
  const { table } = finder
  const members = table.group(address)?.members() ?? []
  const view = (vhost: Vhost, index: number) => ({
    ...vhostRef(vhost),
    order: index + 1,
    role: roleOf(table, vhost, address),
    serverAliases: vhost.serverAliases,
    serverPath: vhost.serverPath,
    serves: servedBy(table, vhost),
    unreachable: whyUnreachable(finder, vhost, address),
    request: finder.requestTo(vhost, [address]),
  })
  return {
    address,
    https: members[0] !== undefined && speaksTlsOn(table.main, members[0], address),
    unreachable: whyGroupUnreachable(finder, address),
    total: members.length,
    vhosts: members.flatMap((vhost, index) => (isShown(vhost, index) ? [view(vhost, index)] : [])),
  }
}

function unreachableVhosts(finder: RequestFinder): Vhost[] {
  const vhosts = finder.table.config().vhosts.filter((vhost) => !finder.requestTo(vhost))
  return vhosts.sort((a, b) => Number(b.enabled) - Number(a.enabled))
}

/** Each listener, with its routes to the groups that are shown and to the main server. */
function mapListeners(finder: RequestFinder, shown: string[]): MapListener[] {
  const { table, around } = finder
  return table.listeners.map(({ address }) => {
    const own = parseListenAddress(address)
    const socket = own && socketsOf(table).find((one) => listenerCovers(one, own))
    if (!socket) return { address, coveredBy: null, routes: [] }
    if (socket.ip !== own.ip) return { address, coveredBy: formatAddress(socket), routes: [] }

    const { port } = socket
    const route = (ip: string, label = formatAddress({ ip, port })) => ({
      label,
      group: table.groupFor(ip, port)?.address ?? null,
    })
    const onPort = (one: string) => !one.startsWith('*') && isOnPort(one, port)
    const ips = new Set(shown.filter(onPort).map((one) => addressParts(one).ip))
    const other = finder.ipAddresses.some(onPort) ? 'any other IP' : 'any IP'
    const routes = isAnyIp(socket.ip)
      ? [
          ...[...ips].filter((ip) => listenerCovers(socket, { ip, port })).map((ip) => route(ip)),
          route(otherIp([table], port, around.localIps), `${other} on port ${port}`),
        ]
      : [route(socket.ip)]
    return {
      address,
      coveredBy: null,
      routes: routes.filter(({ group }) => group === null || shown.includes(group)),
    }
  })
}

function roleOf(table: RoutingTable, vhost: Vhost, address: string): Role {
  const group = table.group(address)
  if (!vhost.enabled || !group) return 'disabled'
  if (group.primary?.id !== vhost.id) return 'name-based'
  if (address.startsWith('*')) return 'default'
  return group.size === 1 ? 'ip-based' : 'primary'
}

export function rolesOf(table: RoutingTable, vhost: Vhost): { address: string; role: Role }[] {
  return vhost.addresses.map((address) => ({ address, role: roleOf(table, vhost, address) }))
}

/** Why no connection reaches an address's group, or null if one does. */
function whyGroupUnreachable(finder: RequestFinder, address: string): string | null {
  if (finder.endpoint(address)) return null
  const [listened] = finder.listenedAt(address)
  const winner = listened && finder.table.groupFor(listened.ip, listened.port)
  return winner
    ? `Every connection that matches ${address} goes to a better address, such as ${winner.address}.`
    : `Nothing listens on ${address}.`
}

/** Why no request reaches a vhost on one of its addresses, or null if one does. */
function whyUnreachable(finder: RequestFinder, vhost: Vhost, address: string): string | null {
  if (!vhost.enabled) return 'It is disabled.'
  const cause = whyGroupUnreachable(finder, address)
  if (cause !== null || finder.wayTo(vhost, address)) return cause
  const scope = finder.scope(address)
  const [claim] = claimsOf(vhost, scope)
  const conflicting = claim && findHost([[scope, claim]]).conflicts[0]
  return conflicting
    ? `Earlier vhosts on ${address} take all its names: ${claim.pattern} goes to ${vhostLabel(conflicting.vhost)}.`
    : `It isn't the first on ${address}, and has no name that a request can carry.`
}
