import { LRUCache } from 'lru-cache'

/**
 * How a fetch ended for those who waited on it: with a `fresh` entry, `abandoned` so that one of
 * them must take over, `unshareable` as the next is likely to be, or `failed`.
 */
export type LockOutcome = 'fresh' | 'abandoned' | 'unshareable' | 'failed'

type Waiter = (outcome: LockOutcome) => void

const locks = new Map<string, Set<Waiter>>()
/** Waiting for these would only put one slow response behind another. */
const unshareable = new LRUCache<string, true>({ max: 10_000, ttl: 120_000 })

export const isLocked = (key: string) => locks.has(key)

/** Announces a fetch that others may wait for. The first call of what it gives ends the wait. */
export function lock(key: string): Waiter {
  const waiters = new Set<Waiter>()
  if (!locks.has(key)) locks.set(key, waiters)
  let released = false
  return (outcome) => {
    if (released) return
    released = true
    if (locks.get(key) === waiters) locks.delete(key)
    if (outcome === 'unshareable') unshareable.set(key, true)
    if (outcome === 'fresh') unshareable.delete(key)
    for (const waiter of waiters) queueMicrotask(() => waiter(outcome))
  }
}

/** Returns false if there is no fetch worth waiting for. */
export function waitFor(key: string, seconds: number, waiter: Waiter): boolean {
  const waiters = locks.get(key)
  if (!waiters || unshareable.has(key)) return false
  const wake: Waiter = (outcome) => {
    clearTimeout(timer)
    waiters.delete(wake)
    waiter(outcome)
  }
  const timer = setTimeout(wake, Math.min(seconds, 3600) * 1000, 'failed')
  waiters.add(wake)
  return true
}
