import type { Vhost } from '../../model/config.ts'
import { prefixCovers } from '../../directives/url.ts'
import { claimsNear, claimsOf } from '../reach/claims.ts'
import { addressParts, isOnPort } from '../reach/endpoints.ts'
import type { RequestFinder } from '../reach/request-finder.ts'
import { changedPorts, type Touched } from '../touched.ts'
import { subjectOf } from './finding.ts'
import { loopsThrough } from './redirects.ts'

/** The ids of the vhosts whose findings may follow from a change to others, lazily and with repeats. */
export async function* neighboursOf(
  before: RequestFinder,
  after: RequestFinder,
  touched: Touched[],
): AsyncGenerator<string> {
  const outranked = new Set<string>()
  for (const { was, is, rerouted } of touched) {
    for (const [finder, other, vhost] of [
      [before, after, was],
      [after, before, is],
    ] as const) {
      if (!vhost?.enabled) continue
      for (const { cycle } of (await loopsThrough(subjectOf(finder, vhost))).loops) {
        yield* cycle.flatMap(({ answer }) => answer.vhost?.id ?? [])
      }
      for (const address of rerouted ? vhost.addresses : []) {
        const primaries = [finder, other].map(({ table }) => table.group(address)?.primary)
        yield* primaries.flatMap((primary) => primary?.id ?? [])
        yield* conflictingWith(vhost, finder, address, address)
        // A finding of an outranked vhost names the primary that answers in its place.
        const newPrimary = primaries.includes(vhost)
        for (const weaker of weakerThan(finder, address)) {
          if (newPrimary) outranked.add(weaker)
          else yield* conflictingWith(vhost, finder, address, weaker)
        }
      }
    }
  }
  const ports = [...changedPorts(before.table, after.table)]
  const relistened =
    ports.length === 0
      ? []
      : after.addresses.filter((one) => ports.some((port) => isOnPort(one, port)))
  for (const address of [...outranked, ...relistened]) {
    for (const { id } of after.table.group(address)?.members() ?? []) yield id
  }
}

/** The vhosts of the group at `among` that share a name or a ServerPath with a vhost of `address`. */
function* conflictingWith(
  vhost: Vhost,
  finder: RequestFinder,
  address: string,
  among: string,
): Generator<string> {
  const scope = finder.scope(among)
  // Within a group, only a later vhost can be shadowed, and only a nameless one can take a name.
  const isAffected = (other: Vhost) =>
    among !== address || other.position > vhost.position || other.serverName === null
  const found = new Set<Vhost>()
  for (const { pattern } of claimsOf(vhost, finder.scope(address))) {
    for (const other of scope.group?.near(pattern) ?? []) {
      if (found.has(other) || !isAffected(other)) continue
      if (claimsNear(other, scope, pattern).length === 0) continue
      found.add(other)
      yield other.id
    }
  }
  if (vhost.serverPath === null || among !== address) return
  for (const other of scope.group?.withServerPath() ?? []) {
    if (prefixCovers(vhost.serverPath, other.serverPath ?? '')) yield other.id
  }
}

function weakerThan(finder: RequestFinder, address: string): string[] {
  const { port } = addressParts(address)
  const anyPort = `${address.slice(0, address.lastIndexOf(':'))}:*`
  const ports = port === '*' ? finder.listenedAt(address).map((endpoint) => endpoint.port) : [port]
  const weaker = new Set([
    anyPort,
    ...(address === '*:*' ? [] : ports.map((one) => `*:${one}`)),
    '*:*',
  ])
  return [...weaker].filter((one) => one !== address && finder.table.group(one))
}
