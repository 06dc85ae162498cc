import { LRUCache } from 'lru-cache'

/**
 * How a fetch ended for those who waited on it: with a `fresh` entry, `abandoned` so that one of
 * them must take over, `unshareable` as the next is likely to be, or `failed`.
 */
export type Landing = 'fresh' | 'abandoned' | 'unshareable' | 'failed'

type Waiter = (landing: Landing) => void

const flights = new Map<string, Set<Waiter>>()
/** Waiting for these would only put one slow response behind another. */
const unshareable = new LRUCache<string, true>({ max: 10_000, ttl: 120_000 })

export const isInFlight = (key: string) => flights.has(key)

/** Announces a fetch that others may wait for. The first call of what it gives ends the wait. */
export function takeOff(key: string): Waiter {
  const waiters = new Set<Waiter>()
  if (!flights.has(key)) flights.set(key, waiters)
  let landed = false
  return (landing) => {
    if (landed) return
    landed = true
    if (flights.get(key) === waiters) flights.delete(key)
    if (landing === 'unshareable') unshareable.set(key, true)
    if (landing === 'fresh') unshareable.delete(key)
    for (const waiter of waiters) queueMicrotask(() => waiter(landing))
  }
}

/** Returns false if there is no fetch worth waiting for. */
export function waitFor(key: string, seconds: number, waiter: Waiter): boolean {
  const waiters = flights.get(key)
  if (!waiters || unshareable.has(key)) return false
  const wake: Waiter = (landing) => {
    clearTimeout(timer)
    waiters.delete(wake)
    waiter(landing)
  }
  const timer = setTimeout(wake, Math.min(seconds, 3600) * 1000, 'failed')
  waiters.add(wake)
  return true
}
