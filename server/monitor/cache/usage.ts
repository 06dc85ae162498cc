import { placeOf } from '../../directives/cache/place.ts'
import type { MainServer, Vhost } from '../../model/config.ts'
import { isNamed, walkDirectives } from '../../model/directive.ts'
import { serverFor } from '../../routing/compile-server.ts'
import { filesIn, serverFolders } from '../../worker/cache/inventory.ts'
import { cacheDirOf } from '../../worker/cache/layout.ts'

export interface Usage {
  entries: number
  bytes: number
}

/** A count is reused for this many times as long as it took, so a large cache is seldom walked. */
const PATIENCE = 20

export function mentions({ directives }: MainServer, ...names: string[]): boolean {
  return [...walkDirectives(directives)].some(({ directive }) => isNamed(directive, ...names))
}

/** Where a vhost, or with null the main server, keeps its responses. */
export function cacheDirFor(dataDir: string, main: MainServer, vhost: Vhost | null) {
  const placing = vhost && mentions(vhost, 'CacheRoot', 'CacheSize') ? vhost : null
  const place = placeOf(serverFor(main, placing).settings, vhost?.id ?? null)
  return { ...cacheDirOf(place, dataDir), shared: place.shared }
}

async function count(area: string): Promise<Map<string, Usage>> {
  const usage = new Map<string, Usage>()
  for (const folder of await serverFolders(area)) {
    const files = (await filesIn(folder)).filter(({ temporary }) => !temporary)
    const bytes = files.reduce((sum, { size }) => sum + size, 0)
    usage.set(folder, { entries: files.length, bytes })
  }
  return usage
}

export class CacheUsage {
  private readonly counts = new Map<string, { usage: Promise<Map<string, Usage>>; until: number }>()

  /** What each server's folder in an area holds. */
  of(area: string): Promise<Map<string, Usage>> {
    const start = performance.now()
    const known = this.counts.get(area)
    if (known && start < known.until) return known.usage
    const counting = { usage: count(area), until: Infinity }
    this.counts.set(area, counting)
    void counting.usage.then(() => {
      const took = performance.now() - start
      counting.until = took < 250 ? 0 : start + took * PATIENCE
    })
    return counting.usage
  }

  forget(): void {
    this.counts.clear()
  }
}
