import { prefixCovers } from '../../directives/url.ts'
import type { Vhost } from '../../model/config.ts'
import { isWildcard } from '../../model/host-name.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { contentProbes, type ContentProbe, type Probe } from '../probes/probes.ts'
import { claimsNear, claimsOf, findHost, type Claim, type NameScope } from '../reach/claims.ts'
import { allEndpoints, distinct, endpointsOf, type Endpoint } from '../reach/endpoints.ts'
import type { Surroundings } from '../surroundings.ts'
import { changedPorts, mainChanged, type Touched } from '../touched.ts'
import { encodePath } from '../url.ts'

type PlacedProbe = ContentProbe & { endpoint: Endpoint }

/**
 * The requests that a change can touch, lazily. Those that may go to another vhost come first, so that a
 * caller with a budget meets them before those whose vhost only serves something else.
 */
export function* probesFor(
  before: RoutingTable,
  after: RoutingTable,
  touched: Touched[],
  { files, localIps }: Surroundings,
): Generator<PlacedProbe | null | 'gave-up'> {
  const tables = [before, after]
  const everything = mainChanged(before, after)
  const ports = changedPorts(before, after)
  const edited = byAddress(touched.flatMap(({ is }) => is ?? []))
  const rerouted = touched.filter((one) => one.rerouted)
  const movedFrom = byAddress(rerouted.flatMap(({ was }) => was ?? []))
  const movedTo = byAddress(rerouted.flatMap(({ is }) => is ?? []))

  const wide =
    everything || ports.size > 0
      ? allEndpoints(tables, localIps, everything ? undefined : [...ports])
      : []
  const addresses = new Set([...edited.keys(), ...movedFrom.keys()])
  const endpoints = distinct([
    ...[...addresses].flatMap((address) => endpointsOf(tables, address, localIps)),
    ...wide,
  ])

  for (const endpoint of endpoints) {
    const [was, is] = [scopeAt(before, endpoint), scopeAt(after, endpoint)]
    const sameGroup = was.group?.address === is.group?.address
    const side = (scope: typeof was, moved: Map<string, Vhost[]>): Side => ({
      ...scope,
      moved: new Set(sameGroup ? moved.get(scope.group?.address ?? '') : scope.group?.members()),
    })
    for (const found of choiceProbes(side(was, movedFrom), side(is, movedTo))) {
      yield found === null || found === 'gave-up' ? found : { ...found, endpoint }
    }
  }

  for (const endpoint of endpoints) {
    if (!tables.every((table) => table.socketFor(endpoint.ip, endpoint.port))) continue
    const scope = scopeAt(after, endpoint)
    const { group } = scope
    const inheritors = everything ? (group?.members() ?? [null]) : []
    for (const vhost of new Set([...(edited.get(group?.address ?? '') ?? []), ...inheritors])) {
      for (const probe of contentProbes(vhost, scope, tables, files)) yield { ...probe, endpoint }
    }
  }
}

function scopeAt(table: RoutingTable, { ip, port }: Endpoint) {
  const group = table.socketFor(ip, port) && table.groupFor(ip, port)
  return { table, group, mainName: table.mainName }
}

function byAddress(vhosts: Vhost[]): Map<string, Vhost[]> {
  const lists = new Map<string, Vhost[]>()
  for (const vhost of vhosts) {
    for (const address of vhost.enabled ? vhost.addresses : []) {
      const list = lists.get(address)
      if (list) list.push(vhost)
      else lists.set(address, [vhost])
    }
  }
  return lists
}

/** What a search yields: a probe, null where there is none, or that it ran out of its budget. */
type Found = Probe | null | 'gave-up'

/** One side of a change at one endpoint. */
export interface Side extends NameScope {
  table: RoutingTable
  /** The vhosts whose place in the choice may differ on the other side. */
  moved: ReadonlySet<Vhost>
}

/**
 * A request for every pair of vhosts between which requests can pass. Where a request changes
 * vhost, one of the two has moved, so it is enough to set each moved name against those that it
 * overlaps on the other side, and against the primary.
 */
function* choiceProbes(before: Side, after: Side): Generator<Found> {
  yield hostProbe([before, null], [after, null])
  yield { host: null, target: '/' }
  for (const name of before.mainName === after.mainName ? [] : [before.mainName, after.mainName]) {
    if (name !== null) yield { host: name, target: '/' }
  }
  for (const [side, other] of [
    [after, before],
    [before, after],
  ] as const) {
    for (const vhost of side.moved) {
      for (const claim of claimsOf(vhost, side)) yield* nameProbes(claim, side, other)
      if (vhost.serverPath !== null) yield* serverPathProbes(vhost.serverPath, other)
    }
  }
}

function* nameProbes(claim: Claim, side: Side, other: Side): Generator<Found> {
  if (!isWildcard(claim.pattern)) return yield { host: claim.pattern, target: '/' }
  yield hostProbe([side, claim], [other, null])
  if (standsOnBothSides(claim, side, other)) return
  for (const vhost of other.group?.near(claim.pattern) ?? []) {
    // A vhost that stays in front keeps its names, though not one that stood for its address.
    const staysAhead = !other.moved.has(vhost) && vhost.position < claim.vhost.position
    if (staysAhead && vhost.addressNames.length === 0) continue
    for (const conflicting of claimsNear(vhost, other, claim.pattern)) {
      if (isWildcard(conflicting.pattern)) yield hostProbe([side, claim], [other, conflicting])
      else yield { host: conflicting.pattern, target: '/' }
    }
  }
}

/** Such a wildcard wins or loses a host only through another name, which has probes of its own. */
function standsOnBothSides({ vhost, pattern }: Claim, side: Side, other: Side): boolean {
  if (side.group?.address !== other.group?.address) return false
  const twin = other.table.vhost(vhost.id)
  if (!twin || !other.moved.has(twin) || twin.position !== vhost.position) return false
  return claimsNear(twin, other, pattern).some((claim) => claim.pattern === pattern)
}

// The longest ServerPath that covers a path is covered by all the others that do.
function* serverPathProbes(serverPath: string, other: Side): Generator<Found> {
  yield { host: null, target: encodePath(serverPath) }
  for (const { serverPath: longer } of other.group?.withServerPath() ?? []) {
    if (longer && prefixCovers(serverPath, longer)) yield { host: null, target: encodePath(longer) }
  }
}

function hostProbe(...wanted: [NameScope, Claim | null][]): Found {
  const { host, gaveUp } = findHost(wanted)
  if (gaveUp) return 'gave-up'
  return host === null ? null : { host, target: '/' }
}
