import { toText } from '../bytes.ts'
import { setting, type Settings } from '../settings.ts'

/** The one folder that the cache makes in a `CacheRoot`. Nothing in it is ever served as a file. */
export const CACHE_FOLDER = '.hostyard-cache'

export const cacheRoot = setting<string | null>(null)
/** `own` is set by a vhost's directive, and gives that vhost a bound of its own. */
export const cacheSize = setting({ bytes: 1024 ** 3, own: false })

/** Where a server's responses are kept, and within how many bytes. */
export interface CachePlace {
  /** Null for the data directory. */
  root: string | null
  /** Null for the main server. */
  vhostId: string | null
  limit: number
  /** Whether the limit also covers the other servers that use this root. */
  shared: boolean
}

export function placeOf(settings: Settings, vhostId: string | null): CachePlace {
  const root = settings.get(cacheRoot)
  const { bytes, own } = settings.get(cacheSize)
  return { root: root === null ? null : toText(root), vhostId, limit: bytes, shared: !own }
}
