import type { Topic } from './topic.ts'

/** How one worker has answered one server's cacheable requests. */
export interface CacheCounts {
  /** Null for the main server. */
  vhostId: string | null
  /** Answered with no wait for an upstream of their own. */
  hits: number
  /** Answered from the cache after a 304. */
  revalidated: number
  /** Answered from the cache because the upstream failed. */
  stale: number
  misses: number
  /** Why the cache can't be written, until it next can. */
  trouble: string | null
}

export const cacheCounts: Topic<null, CacheCounts[]> = { name: 'cache-counts' }
