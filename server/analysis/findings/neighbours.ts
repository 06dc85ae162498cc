import type { Vhost } from '../../model/config.ts'
import { prefixCovers } from '../../directives/url.ts'
import { claimsNear, claimsOf } from '../reach/claims.ts'
import { addressParts, isOnPort } from '../reach/endpoints.ts'
import type { Survey } from '../reach/survey.ts'
import { changedPorts, type Touched } from '../touched.ts'
import { subjectOf } from './finding.ts'
import { loopsThrough } from './redirects.ts'

/** The ids of the vhosts whose findings may follow from a change to others, lazily and with repeats. */
export async function* neighboursOf(
  before: Survey,
  after: Survey,
  touched: Touched[],
): AsyncGenerator<string> {
  const outranked = new Set<string>()
  for (const { was, is, rerouted } of touched) {
    for (const [survey, other, vhost] of [
      [before, after, was],
      [after, before, is],
    ] as const) {
      if (!vhost?.enabled) continue
      for (const { cycle } of (await loopsThrough(subjectOf(survey, vhost))).loops) {
        yield* cycle.flatMap(({ answer }) => answer.vhost?.id ?? [])
      }
      for (const address of rerouted ? vhost.addresses : []) {
        const primaries = [survey, other].map(({ table }) => table.group(address)?.primary)
        yield* primaries.flatMap((primary) => primary?.id ?? [])
        yield* rivalsOf(vhost, survey, address, address)
        // A finding of an outranked vhost names the primary that answers in its place.
        const newPrimary = primaries.includes(vhost)
        for (const weaker of weakerThan(survey, address)) {
          if (newPrimary) outranked.add(weaker)
          else yield* rivalsOf(vhost, survey, address, weaker)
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
function* rivalsOf(
  vhost: Vhost,
  survey: Survey,
  address: string,
  among: string,
): Generator<string> {
  const contest = survey.contest(among)
  // Within a group, only a later vhost can be shadowed, and only a nameless one can take a name.
  const isAffected = (other: Vhost) =>
    among !== address || other.position > vhost.position || other.serverName === null
  const found = new Set<Vhost>()
  for (const { pattern } of claimsOf(vhost, survey.contest(address))) {
    for (const other of contest.group?.near(pattern) ?? []) {
      if (found.has(other) || !isAffected(other)) continue
      if (claimsNear(other, contest, pattern).length === 0) continue
      found.add(other)
      yield other.id
    }
  }
  if (vhost.serverPath === null || among !== address) return
  for (const other of contest.group?.withServerPath() ?? []) {
    if (prefixCovers(vhost.serverPath, other.serverPath ?? '')) yield other.id
  }
}

function weakerThan(survey: Survey, address: string): string[] {
  const { port } = addressParts(address)
  const anyPort = `${address.slice(0, address.lastIndexOf(':'))}:*`
  const ports = port === '*' ? survey.listenedAt(address).map((endpoint) => endpoint.port) : [port]
  const weaker = new Set([
    anyPort,
    ...(address === '*:*' ? [] : ports.map((one) => `*:${one}`)),
    '*:*',
  ])
  return [...weaker].filter((one) => one !== address && survey.table.group(one))
}
