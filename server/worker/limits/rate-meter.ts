import { LRUCache } from 'lru-cache'
import type { Rate } from '../../directives/limits/client-rate.ts'
import { clientNetwork } from '../../directives/network.ts'
import type { SiteRequest } from '../../directives/request.ts'
import { notify, replyTo } from '../channel.ts'
import { ratesSpent } from '../../protocol/rates.ts'

const MOST_CLIENTS = 100_000
const SHARE_MS = 10

/** When each client will have earned back all that it has sent. Made on first use, for its size. */
let rested: LRUCache<string, number> | undefined
const counted = new WeakMap<SiteRequest, string[]>()
const unshared = new Map<string, number>()

function debtOf(key: string): number {
  return Math.max(0, (rested?.get(key) ?? 0) - performance.now())
}

function charge(key: string, cost: number): void {
  const until = performance.now() + debtOf(key) + cost
  ;(rested ??= new LRUCache({ max: MOST_CLIENTS })).set(key, until)
}

function share(): void {
  notify(ratesSpent, { pid: process.pid, spent: [...unshared] })
  unshared.clear()
}

/** See `SiteRequest.meter`. The other workers hear of each request a moment later. */
export function meter(request: SiteRequest, rate: Rate, vhostId: string, client: string): number {
  const key = `${vhostId} ${clientNetwork(client)} ${rate.id}`
  const earlier = counted.get(request) ?? []
  if (earlier.includes(key)) return 0
  const cost = (rate.seconds * 1000) / rate.requests
  const excess = debtOf(key) - cost * (rate.requests - 1)
  if (excess > 0) return excess
  counted.set(request, [...earlier, key])
  charge(key, cost)
  if (unshared.size === 0) setTimeout(share, SHARE_MS).unref()
  unshared.set(key, (unshared.get(key) ?? 0) + cost)
  return 0
}

replyTo(ratesSpent, ({ pid, spent }) => {
  if (pid !== process.pid) for (const [key, cost] of spent) charge(key, cost)
})
