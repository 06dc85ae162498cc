import type { Upstream } from '../../directives/proxy/balancer.ts'
import { replyTo } from '../channel.ts'
import { failingChecks, upstreamRecords, type UpstreamRecord } from '../../protocol/upstreams.ts'

export interface Health extends UpstreamRecord {
  /** How far behind its share of requests a member is. */
  credit: number
  bytes: number
}

/** A rewrite rule can make up any number of upstreams. */
const MOST_RECORDS = 50_000

const records = new Map<string, Health>()
let failing = new Set<string>()

export function blankHealth(id: string): Health {
  const counts = { requests: 0, busy: 0, failures: 0, credit: 0, bytes: 0 }
  return { id, ...counts, lastAnswer: 0, lastFailure: 0, reason: null, restsUntil: 0 }
}

/** This worker's record of an upstream, which outlives changes of the config. */
export function healthOf({ id }: Upstream): Health {
  const known = records.get(id)
  if (known) return known
  if (records.size >= MOST_RECORDS) records.delete(records.keys().next().value ?? '')
  const health = blankHealth(id)
  records.set(id, health)
  return health
}

export function failsChecks({ id }: Upstream): boolean {
  return failing.has(id)
}

export function noteAnswer(health: Health): void {
  health.lastAnswer = Date.now()
}

/** `rest` is how long the upstream is then left alone, in milliseconds. */
export function noteFailure(health: Health, reason: string, rest: number): void {
  health.failures++
  health.reason = reason
  health.lastFailure = Date.now()
  if (rest > 0) health.restsUntil = health.lastFailure + rest
}

replyTo(upstreamRecords, (start) => [...records.values()].filter(({ id }) => id.startsWith(start)))

replyTo(failingChecks, (ids) => {
  const before = failing
  failing = new Set(ids)
  for (const id of before) {
    const recovered = failing.has(id) ? undefined : records.get(id)
    if (recovered) recovered.restsUntil = 0
  }
})
