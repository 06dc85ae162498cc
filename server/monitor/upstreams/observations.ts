import type { UpstreamStatus } from '../../model/upstream.ts'
import { upstreamRecords, type UpstreamRecord } from '../../protocol/upstreams.ts'
import type { Monitor } from '../monitor.ts'
import type { CheckRecord } from './health-checker.ts'

export type Observed = Omit<UpstreamStatus, 'url' | 'source'>

export function summarise(records: UpstreamRecord[] = [], check?: CheckRecord): Observed {
  const total = (count: 'requests' | 'failures' | 'busy') =>
    records.reduce((sum, record) => sum + record[count], 0)
  const [last] = [...records, ...(check ? [check] : [])].sort(
    (a, b) => b.lastFailure - a.lastFailure,
  )
  const lastGood = Math.max(check?.lastPass ?? 0, ...records.map(({ lastAnswer }) => lastAnswer))
  const failed = records.some((one) => one.restsUntil > Date.now() || one.lastFailure > lastGood)
  const failure = last?.reason
    ? { reason: last.reason, at: new Date(last.lastFailure).toISOString() }
    : null
  return {
    health: failed || check?.failing ? 'down' : lastGood > 0 ? 'up' : 'unknown',
    failure,
    requests: total('requests'),
    failures: total('failures'),
    busy: total('busy'),
  }
}

/** What the workers and the health checks have seen of the upstreams whose ids start with `start`. */
export async function observe(
  { deployment, healthChecker }: Monitor,
  start: string,
): Promise<Map<string, Observed>> {
  const records = new Map<string, UpstreamRecord[]>()
  for (const record of (await deployment.pool?.ask(upstreamRecords, start))?.flat() ?? []) {
    records.set(record.id, [...(records.get(record.id) ?? []), record])
  }
  const checks = new Map(healthChecker?.records().map((check) => [check.id, check]))
  const ids = new Set([...records.keys(), ...checks.keys()].filter((id) => id.startsWith(start)))
  return new Map([...ids].map((id) => [id, summarise(records.get(id), checks.get(id))]))
}
