import type { Upstream } from '../../directives/proxy/upstream.ts'
import type { UpstreamRecord } from '../../protocol/upstreams.ts'

export interface Health extends UpstreamRecord {
  /** How far behind its share of requests a member is. */
  credit: number
  bytes: number
}

/** A rewrite rule can make up any number of upstreams. */
const MOST_RECORDS = 50_000

export function blankHealth(id: string): Health {
  const counts = { requests: 0, busy: 0, failures: 0, credit: 0, bytes: 0 }
  return { id, ...counts, lastAnswer: 0, lastFailure: 0, reason: null, restsUntil: 0 }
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

/** What a worker knows of its upstreams, which outlives changes of the config. */
export class UpstreamHealth {
  private readonly records = new Map<string, Health>()
  private failing = new Set<string>()

  of({ id }: Upstream): Health {
    const { records } = this
    const known = records.get(id)
    if (known) return known
    if (records.size >= MOST_RECORDS) records.delete(records.keys().next().value ?? '')
    const health = blankHealth(id)
    records.set(id, health)
    return health
  }

  startingWith(start: string): Health[] {
    return [...this.records.values()].filter(({ id }) => id.startsWith(start))
  }

  failsChecks({ id }: Upstream): boolean {
    return this.failing.has(id)
  }

  /** Takes the ids of all the members that fail their health checks. */
  setFailing(ids: string[]): void {
    const before = this.failing
    this.failing = new Set(ids)
    for (const id of before) {
      const recovered = this.failing.has(id) ? undefined : this.records.get(id)
      if (recovered) recovered.restsUntil = 0
    }
  }
}
