import { replay } from '../../analysis/impact/replay.ts'
import type { Environment } from '../../directives/environment.ts'
import type { LiveLog, LogFilter, Replay, Traffic } from '../../model/traffic.ts'
import type { TrafficFilter, UnknownHost } from '../../model/traffic.ts'
import type { RoutingTable } from '../../routing/table.ts'
import type { Monitor } from '../monitor.ts'
import { notFound } from '../../model/refusal.ts'
import { RANGES, Series } from './series.ts'

const THINNED_MS = 60_000

async function caughtUp({ traffic, stored }: Monitor, part: 'all' | 'details', vhostId?: string) {
  if (vhostId !== undefined && !stored.table.vhost(vhostId)) throw notFound(`vhost ${vhostId}`)
  await traffic?.catchUp(part)
  return traffic
}

export async function liveLogOf(monitor: Monitor, filter: LogFilter): Promise<LiveLog> {
  const traffic = await caughtUp(monitor, 'details', filter.vhostId)
  if (!traffic) return { state: 'stopped', items: [], thinned: false, troubles: [] }
  return {
    state: traffic.logsRequests ? 'on' : 'off',
    items: traffic.liveLog.lines(filter, monitor.stored.table),
    thinned: Date.now() - traffic.lastThinned < THINNED_MS,
    troubles: traffic.troubles.current(),
  }
}

export async function trafficOf(
  monitor: Monitor,
  { vhostId, range }: TrafficFilter,
): Promise<Traffic> {
  const traffic = await caughtUp(monitor, 'all', vhostId)
  const series = vhostId === undefined ? traffic?.server : traffic?.vhosts.get(vhostId)
  return {
    since: traffic ? new Date(traffic.since).toISOString() : null,
    stepSeconds: RANGES[range].stepMs / 1000,
    points: (series ?? new Series()).points(range, Date.now()),
  }
}

export async function unknownHostsOf(monitor: Monitor): Promise<UnknownHost[]> {
  const traffic = await caughtUp(monitor, 'details')
  return traffic?.unknownHosts.list(monitor.stored.table, Date.now()) ?? []
}

/** What going from the stored table to another does to recent requests. Null if there are none. */
export async function replayOn(
  monitor: Monitor,
  after: RoutingTable,
  environment: Environment,
): Promise<Replay | null> {
  const sample = (await caughtUp(monitor, 'details'))?.sample.requests() ?? []
  if (sample.length === 0) return null
  return replay(monitor.stored.table, after, sample, environment)
}
