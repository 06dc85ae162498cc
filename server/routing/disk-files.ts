import { LRUCache } from 'lru-cache'
import {
  accessSync,
  constants,
  lstatSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
} from 'node:fs'
import { resolve } from 'node:path'
import { CACHE_FOLDER } from '../directives/cache/place.ts'
import type { FileInfo, Files, FileStat } from '../directives/files.ts'

/** A file changed on the disk must be served new within 100 ms. */
const FRESH_MS = 50
const LARGEST_LOADED = 16 * 1024 * 1024
const OPTIONS = { bigint: true, throwIfNoEntry: false } as const

function attempt<T>(action: () => T): T | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}

function examine(path: string): FileStat {
  try {
    const own = lstatSync(path, OPTIONS)
    if (!own) return 'missing'
    const stats = own.isSymbolicLink() ? statSync(path, OPTIONS) : own
    // Apache refuses a symlink that leads nowhere.
    if (!stats) return 'forbidden'
    return {
      kind: stats.isFile() ? 'file' : stats.isDirectory() ? 'directory' : 'other',
      size: Number(stats.size),
      modified: Number(stats.mtimeNs / 1000n),
      version: `${stats.dev}:${stats.ino}:${stats.size}:${stats.mtimeNs}:${stats.ctimeNs}`,
      inode: Number(stats.ino),
      owner: Number(stats.uid),
      executable: (Number(stats.mode) & 0o111) !== 0,
      link: stats === own ? null : { owner: Number(own.uid) },
    }
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ENOTDIR' ? 'missing' : 'forbidden'
  }
}

/**
 * The disk, as the engine sees it. A miss reads synchronously, as nginx does: on a local disk that
 * costs less than a trip through the thread pool. Nothing in a `hidden` folder can be found or
 * listed, by any path, though `load` can read a password file there.
 */
export function diskFiles({ hidden }: { hidden: string[] }): Files {
  const real = (path: string) => attempt(() => realpathSync.native(path))
  const hiddenFolders = hidden.map((folder) => `${real(folder) ?? resolve(folder)}/`)
  const seen = new Map<string, FileStat>()
  let seenAt = 0
  const verdicts = new LRUCache<string, { version: string; hidden: boolean; readable: boolean }>({
    max: 50_000,
  })
  const loaded = new LRUCache<
    string,
    { version: string; results: Map<unknown, { value: unknown }> }
  >({ max: 20_000 })

  function look(path: string): FileStat {
    const now = performance.now()
    if (now - seenAt > FRESH_MS) {
      seen.clear()
      seenAt = now
    }
    const found = seen.get(path) ?? examine(path)
    seen.set(path, found)
    return found
  }

  // Moving a file or changing its mode gives it a new version, so these hold while that does.
  function verdict(path: string, { version }: FileInfo) {
    const known = verdicts.get(path)
    if (known?.version === version) return known
    const target = real(path)
    const fresh = {
      version,
      hidden:
        target === undefined ||
        [path, target].some((one) => `${one}/`.includes(`/${CACHE_FOLDER}/`)) ||
        hiddenFolders.some((folder) => `${target}/`.startsWith(folder)),
      readable: attempt(() => (accessSync(path, constants.R_OK), true)) ?? false,
    }
    verdicts.set(path, fresh)
    return fresh
  }

  function stat(path: string): FileStat {
    const found = look(path)
    return typeof found === 'object' && verdict(path, found).hidden ? 'forbidden' : found
  }

  return {
    stat,
    readable(path) {
      const found = look(path)
      return typeof found === 'object' && verdict(path, found).readable
    },
    list: (path) =>
      typeof stat(path) === 'object' ? (attempt(() => readdirSync(path)) ?? null) : null,
    load<T>(path: string, parse: (bytes: Buffer) => T) {
      const found = look(path)
      if (typeof found !== 'object') return found
      if (found.kind !== 'file' || found.size > LARGEST_LOADED) return 'forbidden'
      let entry = loaded.get(path)
      if (entry?.version !== found.version) {
        entry = { version: found.version, results: new Map() }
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
