import type { Vhost } from '../../model/config.ts'
import { isWildcard } from '../../model/host-name.ts'
import { prefixCovers } from '../../directives/url.ts'
import type { RoutingTable } from '../../routing/table.ts'
import type { Probe } from '../probes/content-probes.ts'
import { encodePath } from '../probes/encode-path.ts'
import { claimsNear, claimsOf, huntHost, type Claim, type Contest } from '../reach/claims.ts'

/** What a search yields: a probe, null where there is none, or that it ran out of its budget. */
type Found = Probe | null | 'gave-up'

/** One side of a change at one endpoint. */
export interface Side extends Contest {
  table: RoutingTable
  /** The vhosts whose place in the choice may differ on the other side. */
  moved: ReadonlySet<Vhost>
}

/**
 * A request for every pair of vhosts between which requests can pass. Where a request changes
 * hands, one of the two has moved, so it is enough to set each moved name against those that it
 * overlaps on the other side, and against the primary.
 */
export function* choiceProbes(before: Side, after: Side): Generator<Found> {
  yield hunt([before, null], [after, null])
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
  yield hunt([side, claim], [other, null])
  if (standsOnBothSides(claim, side, other)) return
  for (const vhost of other.group?.near(claim.pattern) ?? []) {
    // A vhost that stays in front keeps its names, though not one that stood for its address.
    const staysAhead = !other.moved.has(vhost) && vhost.position < claim.vhost.position
    if (staysAhead && vhost.addressNames.length === 0) continue
    for (const rival of claimsNear(vhost, other, claim.pattern)) {
      if (isWildcard(rival.pattern)) yield hunt([side, claim], [other, rival])
      else yield { host: rival.pattern, target: '/' }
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

function hunt(...wanted: [Contest, Claim | null][]): Found {
  const { host, gaveUp } = huntHost(wanted)
  if (gaveUp) return 'gave-up'
  return host === null ? null : { host, target: '/' }
}
