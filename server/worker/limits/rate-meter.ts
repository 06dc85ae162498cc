import { LRUCache } from 'lru-cache'
import { clientNetwork } from '../../directives/network.ts'
import type { Rate, SiteRequest } from '../../directives/request.ts'

const MOST_CLIENTS = 100_000
const SHARE_MS = 10

type Spent = [key: string, milliseconds: number][]

/** Counts requests against `ClientRateLimit`. The other workers hear of each a moment later. */
export class RateMeter {
  /** When each client will have earned back all that it has sent. Made on first use, for its size. */
  private repaidAt: LRUCache<string, number> | undefined
  private readonly counted = new WeakMap<SiteRequest, string[]>()
  private readonly unshared = new Map<string, number>()

  constructor(private readonly share: (spent: Spent) => void) {}

  /** See `SiteRequest.meter`. */
  readonly meter = (request: SiteRequest, rate: Rate, vhostId: string, client: string): number => {
    const { counted, unshared } = this
    const key = `${vhostId} ${clientNetwork(client)} ${rate.id}`
    const earlier = counted.get(request) ?? []
    if (earlier.includes(key)) return 0
    const cost = (rate.seconds * 1000) / rate.requests
    const excess = this.debtOf(key) - cost * (rate.requests - 1)
    if (excess > 0) return excess
    counted.set(request, [...earlier, key])
    this.charge(key, cost)
    if (unshared.size === 0) setTimeout(() => this.flush(), SHARE_MS).unref()
    unshared.set(key, (unshared.get(key) ?? 0) + cost)
    return 0
  }

  /** Takes what another worker has counted. */
  hear(spent: Spent): void {
    for (const [key, cost] of spent) this.charge(key, cost)
  }

  private debtOf(key: string): number {
    return Math.max(0, (this.repaidAt?.get(key) ?? 0) - performance.now())
  }

  private charge(key: string, cost: number): void {
    const until = performance.now() + this.debtOf(key) + cost
    ;(this.repaidAt ??= new LRUCache({ max: MOST_CLIENTS })).set(key, until)
  }

  private flush(): void {
    this.share([...this.unshared])
    this.unshared.clear()
  }
}
