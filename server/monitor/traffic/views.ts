import type { Sampled } from '../../analysis/impact/replay.ts'
import type { LiveLog, LogFilter, Traffic } from '../../model/traffic.ts'
import type { TrafficFilter, UnknownHost } from '../../model/traffic.ts'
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

export async function recentRequests(monitor: Monitor): Promise<Sampled[]> {
  return (await caughtUp(monitor, 'details'))?.sample.requests() ?? []
}
