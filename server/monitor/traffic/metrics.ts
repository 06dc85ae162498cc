import type { Deployment } from '../../deployment/deployment.ts'
import { listenerStatuses } from '../../deployment/status.ts'
import { version } from '../../deployment/version.ts'
import type { Readiness } from '../../model/traffic.ts'
import {
  BUCKETS,
  BYTES,
  emptyTally,
  LATENCY_BOUNDS,
  MILLISECONDS,
  type Tally,
} from '../../protocol/tally.ts'
import type { Monitor } from '../monitor.ts'

type Sample = [value: number | undefined, labels?: Record<string, string>, suffix?: string]

const quoted = (value: string) => `"${value.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`

function metric(name: string, type: string, help: string, samples: Sample[]): string[] {
  const lines = samples.map(([value = 0, labels = {}, suffix = '']) => {
    const pairs = Object.entries(labels).map(([label, text]) => `${label}=${quoted(text)}`)
    return `hostyard_${name}${suffix}${pairs.length > 0 ? `{${pairs.join(',')}}` : ''} ${value}`
  })
  return [`# HELP hostyard_${name} ${help}`, `# TYPE hostyard_${name} ${type}`, ...lines]
}

const gauge = (name: string, help: string, value?: number) => metric(name, 'gauge', help, [[value]])

function byStatus(tally: Tally, labels = {}): Sample[] {
  return tally
    .slice(0, BYTES)
    .map((count, index) => [count, { ...labels, status: `${index + 1}xx` }])
}

function histogram(tally: Tally, labels = {}): Sample[] {
  let count = 0
  const buckets = tally.slice(BUCKETS).map((inBucket, index): Sample => {
    const bound = LATENCY_BOUNDS[index]
    count += inBucket
    return [count, { ...labels, le: bound ? String(bound / 1000) : '+Inf' }, '_bucket']
  })
  return [
    ...buckets,
    [(tally[MILLISECONDS] ?? 0) / 1000, labels, '_sum'],
    [count, labels, '_count'],
  ]
}

function traffic(
  prefix: string,
  tallies: [labels: Record<string, string>, tally: Tally][],
): string[] {
  const each = (samples: (tally: Tally, labels: Record<string, string>) => Sample[]) =>
    tallies.flatMap(([labels, tally]) => samples(tally, labels))
  const bytes = each((tally, labels) => [[tally[BYTES], labels]])
  return [
    ...metric(
      `${prefix}requests_total`,
      'counter',
      'Requests, by class of status.',
      each(byStatus),
    ),
    ...metric(`${prefix}sent_bytes_total`, 'counter', 'Bytes of responses, with headers.', bytes),
    ...metric(
      `${prefix}request_duration_seconds`,
      'histogram',
      'Time to the last byte.',
      each(histogram),
    ),
  ]
}

/** Prometheus's text format. */
export async function metricsOf({ stored, deployment, traffic: counts }: Monitor): Promise<string> {
  await counts?.catchUp('all')
  const sites = [...(counts?.totals.bySite ?? [])]
  const failed = listenerStatuses(deployment).filter(({ state }) => state === 'failed')
  const lines = [
    ...metric('info', 'gauge', 'The version.', [[1, { version }]]),
    ...gauge('start_time_seconds', 'When counting began.', Math.floor((counts?.since ?? 0) / 1000)),
    ...gauge(
      'ready',
      'Whether the readiness route answers 200.',
      Number(readinessOf(deployment).ready),
    ),
    ...gauge('workers', 'Workers that serve.', deployment.pool?.size),
    ...gauge('vhosts', 'Vhosts, enabled or not.', stored.vhosts.length),
    ...gauge('stored_revision', 'The newest revision.', stored.revision),
    ...gauge('live_revision', 'The revision that is served.', deployment.revision ?? undefined),
    ...gauge('failed_listeners', "Listeners that can't be opened.", failed.length),
    ...gauge('failed_logs', "Log files that can't be written.", counts?.troubles.current().length),
    ...traffic('', [[{}, counts?.totals.server ?? emptyTally()]]),
    ...traffic(
      'site_',
      sites.map(([site, tally]) => [{ site }, tally]),
    ),
  ]
  return `${lines.join('\n')}\n`
}

/** Whether a load balancer should send requests here. Anyone may ask, so it names no address. */
export function readinessOf(deployment: Deployment): Readiness {
  const reasons = []
  if (!deployment.pool?.size) reasons.push('No worker is serving.')
  if (listenerStatuses(deployment).some(({ state }) => state === 'failed')) {
    reasons.push("A listener can't be opened.")
  }
  return { ready: reasons.length === 0, reasons }
}
