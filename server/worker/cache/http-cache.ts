import type { CacheRules } from '../../directives/cache/plan.ts'
import type { CacheCounts } from '../../protocol/cache.ts'
import { cacheDirOf, type CacheDir } from './layout.ts'
import { CacheLocks } from './locks.ts'
import { EntryStore } from './store.ts'

/** All that one worker holds of the cache of upstreams' responses. */
export class HttpCache {
  readonly store = new EntryStore()
  readonly locks = new CacheLocks()
  private readonly dirs = new WeakMap<CacheRules, CacheDir>()
  private readonly counts = new Map<string | null, CacheCounts>()

  constructor(private readonly dataDir: string) {}

  dirFor(rules: CacheRules): CacheDir {
    let dir = this.dirs.get(rules)
    if (!dir) this.dirs.set(rules, (dir = cacheDirOf(rules.place, this.dataDir)))
    return dir
  }

  countsOf(vhostId: string | null): CacheCounts {
    const known = this.counts.get(vhostId)
    if (known) return known
    const counts = { vhostId, hits: 0, revalidated: 0, stale: 0, misses: 0, trouble: null }
    this.counts.set(vhostId, counts)
    return counts
  }

  allCounts(): CacheCounts[] {
    return [...this.counts.values()]
  }
}
