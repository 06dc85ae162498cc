import { timeSlicer } from '../../analysis/budget.ts'
import { namedUpstreams, ownBalancers } from '../../analysis/served.ts'
import { vhostRef } from '../../analysis/answers.ts'
import type { StoredConfig } from '../../deployment/stored-config.ts'
import { hasStatus } from '../../directives/proxy/balancer.ts'
import { linkOf } from '../../directives/proxy/route.ts'
import { parseUpstreamUrl, serverLabel } from '../../directives/proxy/upstream-url.ts'
import { parseFastCgiUrl } from '../../directives/scripts/fastcgi-url.ts'
import type { Vhost } from '../../model/config.ts'
import { error, warning, type Trouble } from '../../model/doctor.ts'
import { serverFor } from '../../routing/compile-server.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { Dialler } from '../../worker/proxy/dial.ts'
import { explain } from '../../worker/proxy/failure.ts'

const MOST_DIALLED = 500
const AT_ONCE = 50
const LIMIT_MS = 3000

/** By label, each with the first server that names it. */
async function upstreamsOf(stored: StoredConfig): Promise<Map<string, Vhost | null>> {
  const { table } = stored
  const found = new Map<string, Vhost | null>()
  const yieldIfDue = timeSlicer()
  for (const vhost of [null, ...stored.vhosts]) {
    await yieldIfDue()
    if (vhost?.enabled === false) continue
    const members = ownBalancers(table, vhost)
      .flatMap((balancer) => balancer.members)
      .filter((member) => !hasStatus(member, 'D') && !hasStatus(member, 'S'))
    const named = namedUpstreams(vhost ?? table.main)?.servers.keys() ?? []
    for (const label of [...named, ...members.map(({ at }) => serverLabel(at))]) {
      if (!found.has(label)) found.set(label, vhost)
    }
  }
  return found
}

async function reach(table: RoutingTable, label: string, vhost: Vhost | null): Promise<Trouble[]> {
  const at = label.startsWith('unix:')
    ? { host: '', port: 0, socket: label.slice('unix:'.length) }
    : (parseUpstreamUrl(label) ?? parseFastCgiUrl(label))
  if (!at) return []
  const guard = { own: [], blocked: linkOf(serverFor(table.main, vhost).settings).blocked }
  try {
    const socket = await new Dialler().dial({ ...at, tls: null, guard, timeout: LIMIT_MS })
    socket.destroy()
    return []
  } catch (failure) {
    const it = `${label}, an upstream of ${vhost ? vhostRef(vhost).label : 'the main server'}`
    const [, cause] = explain(failure as Error)
    return [error(`Can't reach ${it}: ${cause}. Start it, or correct its address.`)]
  }
}

/** Connects once to each upstream, and sends it nothing. */
export async function tryUpstreams(stored: StoredConfig) {
  const all = [...(await upstreamsOf(stored))]
  const tried = all.slice(0, MOST_DIALLED)
  const troubles: Trouble[] = []
  for (let start = 0; start < tried.length; start += AT_ONCE) {
    const batch = tried.slice(start, start + AT_ONCE)
    const results = await Promise.all(batch.map((one) => reach(stored.table, ...one)))
    troubles.push(...results.flat())
  }
  if (all.length > tried.length) {
    const cut = `Only the first ${tried.length} of ${all.length} upstreams were tried.`
    troubles.push(warning(`${cut} "hostyard upstream" shows how all have answered requests.`))
  }
  return { tried: tried.length, troubles }
}
