import { replay } from '../../analysis/impact/replay.ts'
import type { LiveLog, LogFilter, Replay, Traffic } from '../../model/traffic.ts'
import type { TrafficFilter, UnknownHost } from '../../model/traffic.ts'
import type { RoutingTable } from '../../routing/table.ts'
import type { Control } from '../../control/control.ts'
import { notFound } from '../../model/refusal.ts'
import { RANGES, Series } from './series.ts'

const THINNED_MS = 60_000

async function monitorOf(
  { deployment, stored }: Control,
  part: 'all' | 'details',
  vhostId?: string,
) {
  if (vhostId !== undefined && !stored.table.vhost(vhostId)) throw notFound(`vhost ${vhostId}`)
  await deployment?.monitor?.catchUp(part)
  return deployment?.monitor
}

export async function liveLogOf(control: Control, filter: LogFilter): Promise<LiveLog> {
  const monitor = await monitorOf(control, 'details', filter.vhostId)
  if (!monitor) return { state: 'stopped', items: [], thinned: false, troubles: [] }
  return {
    state: monitor.logsRequests ? 'on' : 'off',
    items: monitor.liveLog.lines(filter, control.stored.table),
    thinned: Date.now() - monitor.lastThinned < THINNED_MS,
    troubles: monitor.troubles.current(),
  }
}

export async function trafficOf(
  control: Control,
  { vhostId, range }: TrafficFilter,
): Promise<Traffic> {
  const monitor = await monitorOf(control, 'all', vhostId)
  const series = vhostId === undefined ? monitor?.server : monitor?.sites.get(vhostId)
  return {
    since: monitor ? new Date(monitor.since).toISOString() : null,
    stepSeconds: RANGES[range].stepMs / 1000,
    points: (series ?? new Series()).points(range, Date.now()),
  }
}

export async function unknownHostsOf(control: Control): Promise<UnknownHost[]> {
  const monitor = await monitorOf(control, 'details')
  return monitor?.unknownHosts.list(control.stored.table, Date.now()) ?? []
}

/** What going from the stored table to another does to recent requests. Null if there are none. */
export async function replayOn(control: Control, after: RoutingTable): Promise<Replay | null> {
  const sample = (await monitorOf(control, 'details'))?.sample.requests() ?? []
  if (sample.length === 0) return null
  return replay(control.stored.table, after, sample, control.surroundings().files)
}
