import { LRUCache } from 'lru-cache'

/**
 * How a fetch ended for those who waited on it: with a `fresh` entry, `abandoned` so that one of
 * them must take over, `unshareable` as the next is likely to be, or `failed`.
 */
export type LockOutcome = 'fresh' | 'abandoned' | 'unshareable' | 'failed'

type Waiter = (outcome: LockOutcome) => void

/** Lets requests for one response wait for a single fetch of it, as Apache's `CacheLock` does. */
export class CacheLocks {
  private readonly held = new Map<string, Set<Waiter>>()
  /** Waiting for these would only put one slow response behind another. */
  private readonly unshareable = new LRUCache<string, true>({ max: 10_000, ttl: 120_000 })

  isLocked(key: string): boolean {
    return this.held.has(key)
  }

  /** Announces a fetch that others may wait for. The first call of what it gives ends the wait. */
  lock(key: string): Waiter {
    const { held, unshareable } = this
    const waiters = new Set<Waiter>()
    if (!held.has(key)) held.set(key, waiters)
    let released = false
    return (outcome) => {
      if (released) return
      released = true
      if (held.get(key) === waiters) held.delete(key)
      if (outcome === 'unshareable') unshareable.set(key, true)
      if (outcome === 'fresh') unshareable.delete(key)
      for (const waiter of waiters) queueMicrotask(() => waiter(outcome))
    }
  }

  /** Returns false if there is no fetch worth waiting for. */
  waitFor(key: string, seconds: number, waiter: Waiter): boolean {
    const waiters = this.held.get(key)
    if (!waiters || this.unshareable.has(key)) return false
    const wake: Waiter = (outcome) => {
      clearTimeout(timer)
      waiters.delete(wake)
      waiter(outcome)
    }
    const timer = setTimeout(wake, Math.min(seconds, 3600) * 1000, 'failed')
    waiters.add(wake)
    return true
  }
}
