import { namedUpstreams, ownBalancers } from '../../analysis/served.ts'
import { vhostRef } from '../../analysis/answers.ts'
import { toText } from '../../directives/bytes.ts'
import { hasStatus, splitUpstreamId, upstreamId } from '../../directives/proxy/balancer.ts'
import type { Member } from '../../directives/proxy/upstream.ts'
import type { Vhost } from '../../model/config.ts'
import type { MemberStatus, SiteUpstreams } from '../../model/upstream.ts'
import type { RoutingTable } from '../../routing/table.ts'
import type { Monitor } from '../monitor.ts'
import { getVhost } from '../../changes/vhosts.ts'
import { observe, summarise, type Observed } from './observations.ts'

/** By the upstream's name within one server. */
type Seen = Map<string, Observed>

const MOST_COMPUTED = 50

function roleOf(member: Member): MemberStatus['role'] {
  if (hasStatus(member, 'D') || hasStatus(member, 'S')) return 'disabled'
  return hasStatus(member, 'H') ? 'standby' : hasStatus(member, 'R') ? 'spare' : 'regular'
}

function reportOf(table: RoutingTable, vhost: Vhost | null, seen: Seen = new Map()): SiteUpstreams {
  const vhostId = vhost?.id ?? null
  const [own, main] = [vhost ?? table.main, table.main].map(namedUpstreams)
  const observed = (name: string) => seen.get(name) ?? summarise()
  const written = [...(own?.servers ?? [])].map(([url, path]) => {
    return { url, ...observed(url), source: { vhostId, path } }
  })
  const computes = Boolean(own?.computed) || Boolean(main?.computed)
  const others = [...seen]
    .filter(([url]) => !url.startsWith('balancer:') && !own?.servers.has(url))
    .filter(([url]) => computes || main?.servers.has(url))
    .map(([url, status]) => ({ url, ...status, source: null }))
  const balancers = ownBalancers(table, vhost).map(({ name, parameters, members }) => ({
    name: toText(name),
    method: parameters.lbmethod ?? 'byrequests',
    members: members.map((member) => ({
      url: toText(member.url),
      ...observed(splitUpstreamId(member.id).name),
      source: member.source,
      role: roleOf(member),
      drained: hasStatus(member, 'N'),
      weight: member.parameters.loadfactor ?? 1,
      checked: member.check !== null,
    })),
  }))
  const upstreams = [...written, ...others.slice(-MOST_COMPUTED)]
  return { vhost: vhost && vhostRef(vhost), upstreams, balancers }
}

function hasTrouble({ upstreams, balancers }: SiteUpstreams): boolean {
  const all = [...upstreams, ...balancers.flatMap(({ members }) => members)]
  return all.some(({ health }) => health === 'down')
}

/** The servers that have upstreams, in config order, with those that have a failing one first. */
export async function listUpstreams(
  monitor: Monitor,
  { vhostId, offset, limit }: { vhostId?: string; offset: number; limit: number },
) {
  const { stored } = monitor
  const seen = new Map<string | null, Seen>()
  for (const [id, status] of await observe(monitor, vhostId ? upstreamId(vhostId, '') : '')) {
    const { owner, name } = splitUpstreamId(id)
    seen.set(owner, (seen.get(owner) ?? new Map<string, Observed>()).set(name, status))
  }
  const { table } = stored
  const report = (vhost: Vhost | null) => reportOf(table, vhost, seen.get(vhost?.id ?? null))
  const all = vhostId ? [getVhost(stored, vhostId)] : [null, ...stored.vhosts]
  const failing: (Vhost | null)[] = []
  const rest: (Vhost | null)[] = []
  for (const vhost of all) {
    const observed = [...(seen.get(vhost?.id ?? null)?.values() ?? [])]
    const listed =
      namedUpstreams(vhost ?? table.main) !== null ||
      (observed.length > 0 && report(vhost).upstreams.length > 0)
    if (!listed || vhost?.enabled === false) continue
    const troubled = observed.some(({ health }) => health === 'down') && hasTrouble(report(vhost))
    ;(troubled ? failing : rest).push(vhost)
  }
  const items = [...failing, ...rest].slice(offset, offset + limit).map(report)
  return { items, total: failing.length + rest.length }
}
