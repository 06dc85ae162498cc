import { replyTo } from '../channel.ts'
import { cacheCounts, type CacheCounts } from '../../protocol/cache.ts'

const byServer = new Map<string | null, CacheCounts>()

export function countsOf(vhostId: string | null): CacheCounts {
  const known = byServer.get(vhostId)
  if (known) return known
  const counts = { vhostId, hits: 0, revalidated: 0, stale: 0, misses: 0, trouble: null }
  byServer.set(vhostId, counts)
  return counts
}

replyTo(cacheCounts, () => [...byServer.values()])
