import type { Vhost } from '../../model/config.ts'
import { isWildcard, parseServerName, wildcardMatches } from '../../model/host-name.ts'
import { FEW_NAMES, NameIndex } from '../../model/name-index.ts'
import type { Source } from '../../model/source.ts'
import { inheritsName, type AddressGroup } from '../../routing/address-group.ts'
import { mayOverlap, sampleName, UNDECIDED } from './sample-name.ts'

/** A name or wildcard that a vhost answers to. */
export interface Claim {
  vhost: Vhost
  pattern: string
  origin: 'name' | 'alias' | 'inherited' | 'address'
  /** Its place among the aliases. */
  index?: number
}

/** A group, with the name that its nameless vhosts take. With no group, the main server answers. */
export interface Contest {
  group: AddressGroup | undefined
  mainName: string | null
}

const UNKNOWN_NAME = 'unknown.invalid'
const MAX_RIVALS = 24

/** Of vhosts with many names, by the address and the main server's name. */
const indexes = new WeakMap<Vhost, Map<string, NameIndex<Claim>>>()

function indexOf(vhost: Vhost, contest: Contest): NameIndex<Claim> {
  const build = () => new NameIndex(listClaims(vhost, contest), ({ pattern }) => pattern)
  if (vhost.serverAliases.length <= FEW_NAMES) return build()
  const key = `${contest.group?.address} ${contest.mainName}`
  const known = indexes.get(vhost) ?? new Map<string, NameIndex<Claim>>()
  const index = known.get(key) ?? build()
  indexes.set(vhost, known.set(key, index))
  return index
}

export function claimsOf(vhost: Vhost, contest: Contest): readonly Claim[] {
  return indexOf(vhost, contest).items
}

/** In order, the claims that may share a host with a name or wildcard. */
export function claimsNear(vhost: Vhost, contest: Contest, pattern: string): Claim[] {
  return indexOf(vhost, contest)
    .near(pattern)
    .filter((claim) => mayOverlap(pattern, claim.pattern))
}

function listClaims(vhost: Vhost, { group, mainName }: Contest): Claim[] {
  const claims: Claim[] = []
  const name = vhost.serverName === null ? null : parseServerName(vhost.serverName).name
  if (name !== null && !isWildcard(name)) claims.push({ vhost, pattern: name, origin: 'name' })
  for (const [index, alias] of vhost.serverAliases.entries()) {
    claims.push({ vhost, pattern: alias.toLowerCase(), origin: 'alias', index })
  }
  if (mainName !== null && !isWildcard(mainName) && inheritsName(vhost)) {
    claims.push({ vhost, pattern: mainName, origin: 'inherited' })
  }
  for (const { name, address } of vhost.addressNames) {
    if (address !== group?.address) continue
    claims.push({ vhost, pattern: name.toLowerCase(), origin: 'address' })
  }
  return claims
}

export function claimSource({ vhost, origin, index }: Claim): Source {
  if (index !== undefined) return { vhostId: vhost.id, field: 'serverAliases', path: [index] }
  return { vhostId: vhost.id, field: origin === 'name' ? 'serverName' : 'addresses' }
}

/** The claim by which a host is answered, or null if it falls to the primary. */
export function winningClaim(contest: Contest, host: string): Claim | null {
  const vhost = contest.group?.byName(host, contest.mainName) ?? contest.group?.byAddressName(host)
  if (!vhost) return null
  return (
    indexOf(vhost, contest)
      .near(host)
      .find(({ pattern }) => wildcardMatches(pattern, host)) ?? null
  )
}

interface Hunt {
  /** Null if there is no such host, or if the search gave up. */
  host: string | null
  gaveUp: boolean
  /** The claims that took the hosts tried. */
  rivals: Claim[]
}

/**
 * Looks for a host that, in each contest, is won by the claim's vhost, or with null by no name at
 * all. Each time a rival takes the candidate, the next candidate avoids that rival.
 */
export function huntHost(wanted: [Contest, Claim | null][]): Hunt {
  const include = wanted.flatMap(([, claim]) => claim?.pattern ?? [])
  const rivals: Claim[] = []
  while (rivals.length <= MAX_RIVALS) {
    const exclude = rivals.map(({ pattern }) => pattern)
    const host =
      include.length + exclude.length === 0
        ? UNKNOWN_NAME
        : sampleName(include.length > 0 ? include : ['*'], exclude)
    if (host === null) return { host, gaveUp: false, rivals }
    if (host === UNDECIDED) break
    const winners = wanted.flatMap(([contest, claim]) => {
      const winner = winningClaim(contest, host)
      return winner && winner.vhost !== claim?.vhost ? [winner] : []
    })
    if (winners.length === 0) return { host, gaveUp: false, rivals }
    rivals.push(...winners)
  }
  return { host: null, gaveUp: true, rivals }
}

/** A host that no name matches in any of these contests. Null where an alias matches them all. */
export function unknownHost(...contests: Contest[]): string | null {
  return huntHost(contests.map((contest) => [contest, null])).host
}

/** `.invalid` names never resolve, so a vhost has one only to keep it from inheriting a name. */
export function isRealName({ pattern, origin }: Claim): boolean {
  return origin !== 'inherited' && pattern !== '*' && !pattern.endsWith('.invalid')
}
