import { LRUCache } from 'lru-cache'
import { clientNetwork } from '../directives/network.ts'

const MOST_FAILURES = 10
const WINDOW_MS = 15 * 60_000

/** Slows the guessing of secrets, by client address or by any other key. */
export class AttemptLimit {
  private readonly failures = new LRUCache<string, number[]>({ max: 10_000 })

  constructor(private readonly now = () => performance.now()) {}

  /**
   * Counts an attempt as failed until it is forgiven, so that attempts sent at once all count.
   * A client that has none left gets the seconds to wait.
   */
  begin(ip: string): { waitSeconds: number } | { forgive(): void } {
    const now = this.now()
    const key = clientNetwork(ip)
    const recent = this.failures.get(key)?.filter((time) => now - time < WINDOW_MS) ?? []
    if (recent.length >= MOST_FAILURES) {
      return { waitSeconds: Math.ceil((Math.min(...recent) + WINDOW_MS - now) / 1000) }
    }
    this.failures.set(key, [...recent, now])
    return {
      forgive: () => {
        const times = this.failures.get(key) ?? []
        if (times.includes(now)) times.splice(times.indexOf(now), 1)
      },
    }
  }

  forgiveAll(): void {
    this.failures.clear()
  }
}
