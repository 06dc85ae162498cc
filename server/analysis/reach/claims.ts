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
export interface NameScope {
  group: AddressGroup | undefined
  mainName: string | null
}

const UNKNOWN_NAME = 'unknown.invalid'
const MAX_CONFLICTS = 24

/** Of vhosts with many names, by the address and the main server's name. */
const indexes = new WeakMap<Vhost, Map<string, NameIndex<Claim>>>()

function indexOf(vhost: Vhost, scope: NameScope): NameIndex<Claim> {
  const build = () => new NameIndex(listClaims(vhost, scope), ({ pattern }) => pattern)
  if (vhost.serverAliases.length <= FEW_NAMES) return build()
  const key = `${scope.group?.address} ${scope.mainName}`
  const known = indexes.get(vhost) ?? new Map<string, NameIndex<Claim>>()
  const index = known.get(key) ?? build()
  indexes.set(vhost, known.set(key, index))
  return index
}

export function claimsOf(vhost: Vhost, scope: NameScope): readonly Claim[] {
  return indexOf(vhost, scope).items
}

/** In order, the claims that may share a host with a name or wildcard. */
export function claimsNear(vhost: Vhost, scope: NameScope, pattern: string): Claim[] {
  return indexOf(vhost, scope)
    .near(pattern)
    .filter((claim) => mayOverlap(pattern, claim.pattern))
}

function listClaims(vhost: Vhost, { group, mainName }: NameScope): Claim[] {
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
export function winningClaim(scope: NameScope, host: string): Claim | null {
  const vhost = scope.group?.byName(host, scope.mainName) ?? scope.group?.byAddressName(host)
  if (!vhost) return null
  return (
    indexOf(vhost, scope)
      .near(host)
      .find(({ pattern }) => wildcardMatches(pattern, host)) ?? null
  )
}

interface HostSearch {
  /** Null if there is no such host, or if the search gave up. */
  host: string | null
  gaveUp: boolean
  /** The claims that took the hosts tried. */
  conflicts: Claim[]
}

/**
 * Looks for a host that, in each scope, is won by the claim's vhost, or with null by no name at
 * all. Each time another name takes the candidate, the next candidate avoids that name.
 */
export function findHost(wanted: [NameScope, Claim | null][]): HostSearch {
  const include = wanted.flatMap(([, claim]) => claim?.pattern ?? [])
  const conflicts: Claim[] = []
  while (conflicts.length <= MAX_CONFLICTS) {
    const exclude = conflicts.map(({ pattern }) => pattern)
    const host =
      include.length + exclude.length === 0
        ? UNKNOWN_NAME
        : sampleName(include.length > 0 ? include : ['*'], exclude)
    if (host === null) return { host, gaveUp: false, conflicts }
    if (host === UNDECIDED) break
    const winners = wanted.flatMap(([scope, claim]) => {
      const winner = winningClaim(scope, host)
      return winner && winner.vhost !== claim?.vhost ? [winner] : []
    })
    if (winners.length === 0) return { host, gaveUp: false, conflicts }
    conflicts.push(...winners)
  }
  return { host: null, gaveUp: true, conflicts }
}

/** A host that no name matches in any of these scopes. Null where an alias matches them all. */
export function unknownHost(...scopes: NameScope[]): string | null {
  return findHost(scopes.map((scope) => [scope, null])).host
}

/** `.invalid` names never resolve, so a vhost has one only to keep it from inheriting a name. */
export function isRealName({ pattern, origin }: Claim): boolean {
  return origin !== 'inherited' && pattern !== '*' && !pattern.endsWith('.invalid')
}
