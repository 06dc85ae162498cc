import { vhostRef } from '../../analysis/answers.ts'
import { getVhost } from '../../changes/vhosts.ts'
import type { CacheFigures, SiteCache } from '../../model/cache.ts'
import { cacheCounts } from '../../protocol/cache.ts'
import type { Monitor } from '../monitor.ts'
import { mentions, cacheDirFor, type Usage } from './usage.ts'

type Part = Partial<Omit<CacheFigures, 'hitRate'>>

function added(parts: Part[]): CacheFigures {
  const sum = (name: keyof Part) => parts.reduce((all, part) => all + (part[name] ?? 0), 0)
  const answered = { hits: sum('hits'), revalidated: sum('revalidated'), stale: sum('stale') }
  const fromCache = answered.hits + answered.revalidated + answered.stale
  const misses = sum('misses')
  const hitRate = fromCache + misses === 0 ? null : fromCache / (fromCache + misses)
  return { ...answered, misses, hitRate, entries: sum('entries'), bytes: sum('bytes') }
}

/** The servers that cache, in config order, with those in trouble first, and the sums of all. */
export async function reportCache(
  { stored, deployment, dataDir, cacheUsage }: Monitor,
  { vhostId, offset, limit }: { vhostId?: string; offset: number; limit: number },
) {
  const { main } = stored.table
  const everywhere = mentions(main, 'CacheEnable')
  const servers = (vhostId ? [getVhost(stored, vhostId)] : [null, ...stored.vhosts]).filter(
    (vhost) => everywhere || (vhost && mentions(vhost, 'CacheEnable')),
  )
  const byWorker = ((await deployment.pool?.ask(cacheCounts, null)) ?? []).map(
    (reply) => new Map(reply.map((counts) => [counts.vhostId, counts])),
  )
  const areas = new Map<string, Map<string, Usage>>()
  const sites: SiteCache[] = []
  for (const vhost of servers) {
    const { area, folder, limit, shared } = cacheDirFor(dataDir, main, vhost)
    const usage = areas.get(area) ?? (await cacheUsage.of(area))
    areas.set(area, usage)
    const counts = byWorker.flatMap((worker) => worker.get(vhost?.id ?? null) ?? [])
    sites.push({
      vhost: vhost && vhostRef(vhost),
      ...added([...counts, usage.get(folder) ?? {}]),
      folder,
      limit,
      sharesLimit: shared,
      trouble: counts.find(({ trouble }) => trouble !== null)?.trouble ?? null,
    })
  }
  sites.sort((a, b) => Number(b.trouble !== null) - Number(a.trouble !== null))
  return { ...added(sites), items: sites.slice(offset, offset + limit), total: sites.length }
}
