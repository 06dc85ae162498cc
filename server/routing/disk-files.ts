import { LRUCache } from 'lru-cache'
import { readdirSync, readFileSync, realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import { CACHE_FOLDER } from '../directives/cache/place.ts'
import type { Files, FileStat } from '../directives/files.ts'
import { examine, type DiskEntry, type Examined } from './disk-entry.ts'
import { DiskWatch } from './disk-watch.ts'
import { leavesEditorFolders, NO_EDITOR_FOLDERS, type EditorFolders } from './editor-folders.ts'

/** A file changed on the disk must be served new within 100 ms. */
export const FRESH_MS = 50
/** A watched path is still looked at this often, for the writes through `mmap` that go unreported. */
const WATCHED_FRESH_MS = 20_000
const MOST_ENTRIES = 60_000
const LONGEST_KEPT_PATH = 512
const LARGEST_LOADED = 16 * 1024 * 1024

interface Options {
  hidden: string[]
  /** No symlink may lead out of these. */
  editorFolders?: () => EditorFolders
  /** Past this many second looks in a second, paths are watched in place of being polled. */
  mostPolls?: number
}

/** Lets a caller go on trusting what it was told, without asking again. */
export interface DiskFiles extends Files {
  /** By `performance.now()`. It holds only while `invalidations` stays the same. */
  trustedUntil(path: string): number
  invalidations(): number
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}

/**
 * The disk, as the engine sees it. A miss reads synchronously, as nginx does: on a local disk that
 * costs less than a trip through the thread pool. Nothing in a `hidden` folder can be found or
 * listed, by any path, though `load` can read a password file there.
 */
export function diskFiles({
  hidden,
  editorFolders = () => NO_EDITOR_FOLDERS,
  mostPolls = Infinity,
}: Options): DiskFiles {
  const hiddenFolders = hidden.map(
    (folder) => `${attempt(() => realpathSync.native(folder)) ?? resolve(folder)}/`,
  )
  const isHidden = (path: string) =>
    `${path}/`.includes(`/${CACHE_FOLDER}/`) ||
    hiddenFolders.some((folder) => `${path}/`.startsWith(folder))
  const entries = new Map<string, DiskEntry>()
  // Anyone can ask for endless paths that don't exist, so these are forgotten all the time.
  const absent = new Map<string, 'missing' | 'forbidden'>()
  let absentSince = 0
  const loaded = new LRUCache<
    string,
    { version: string; results: Map<unknown, { value: unknown }> }
  >({ max: 20_000 })

  let watcher: DiskWatch | undefined
  let [polls, pollsSince, invalidations] = [0, 0, 0]

  function invalidate(path: string): void {
    const known = entries.get(path)
    if (!known) return
    known.freshUntil = 0
    invalidations++
  }

  /** Call it before the path is examined, so that no change falls between the two. */
  function watches(path: string, known: DiskEntry, now: number): boolean {
    if (known.leadsTo !== null) return false
    if (watcher?.has(path)) return true
    if (now - pollsSince > 1000) [polls, pollsSince] = [0, now]
    return ++polls > mostPolls && (watcher ??= new DiskWatch(invalidate)).add(path, known.device)
  }

  function look(path: string): Examined {
    const found = recall(path)
    const leadsTo = typeof found === 'object' ? found.leadsTo : null
    return leadsTo !== null && leavesEditorFolders(editorFolders(), path, leadsTo)
      ? 'forbidden'
      : found
  }

  function recall(path: string): Examined {
    const now = performance.now()
    const known = entries.get(path)
    if (known && now < known.freshUntil) return known
    const isWatched = known !== undefined && watches(path, known, now)
    if (now - absentSince > FRESH_MS) {
      absent.clear()
      absentSince = now
    }
    const found = (known ? undefined : absent.get(path)) ?? examine(path, known, isHidden)
    if (typeof found === 'string') {
      entries.delete(path)
      absent.set(path, found)
      return found
    }
    // Spread out, so that the watched paths don't all fall due together.
    const lasts =
      isWatched && found === known
        ? WATCHED_FRESH_MS * (1 - (found.info.inode % 100) / 200)
        : FRESH_MS
    found.freshUntil = now + lasts
    if (found !== known && path.length <= LONGEST_KEPT_PATH) {
      if (entries.size >= MOST_ENTRIES) {
        entries.clear()
        invalidations++
      }
      entries.set(path, found)
    }
    return found
  }

  function stat(path: string): FileStat {
    const found = look(path)
    if (typeof found === 'string') return found
    return found.hidden ? 'forbidden' : found.info
  }

  return {
    stat,
    trustedUntil: (path) => entries.get(path)?.freshUntil ?? 0,
    invalidations: () => invalidations,
    readable(path) {
      const found = look(path)
      return typeof found === 'object' && found.readable
    },
    list: (path) =>
      typeof stat(path) === 'object' ? (attempt(() => readdirSync(path)) ?? null) : null,
    load<T>(path: string, parse: (bytes: Buffer) => T) {
      const found = look(path)
      if (typeof found !== 'object') return found
      const { kind, size, version } = found.info
      if (kind !== 'file' || size > LARGEST_LOADED) return 'forbidden'
      let entry = loaded.get(path)
      if (entry?.version !== version) {
        entry = { version, results: new Map() }
        loaded.set(path, entry)
      }
      const known = entry.results.get(parse) as { value: T } | undefined
      if (known) return known
      const bytes = attempt(() => readFileSync(path))
      if (!bytes) return 'forbidden'
      const result = { value: parse(bytes) }
      entry.results.set(parse, result)
      return result
    },
  }
}
