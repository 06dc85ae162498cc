import { existsSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { setImmediate as pause } from 'node:timers/promises'
import { getVhost } from '../../changes/vhosts.ts'
import type { StoredConfig } from '../../deployment/stored-config.ts'
import type { Purge, Purged } from '../../model/cache.ts'
import type { Vhost } from '../../model/config.ts'
import { errorCode } from '../../model/error-code.ts'
import { Refusal } from '../../model/refusal.ts'
import type { Delta } from '../../store/delta.ts'
import { loadEntry } from '../../worker/cache/entry-file.ts'
import { filesIn, serverFolders } from '../../worker/cache/inventory.ts'
import { noteInvalidation } from '../../worker/cache/journal.ts'
import { mentions, cacheDirFor, type CacheUsage } from './usage.ts'

interface Caches {
  stored: StoredConfig
  dataDir: string
  cacheUsage: CacheUsage
}

type Matcher = (url: string) => boolean

function matcherFor(written: string, prefix: boolean): Matcher {
  const isPath = written.startsWith('/')
  const { origin, pathname, search } = new URL(isPath ? `http://host${written}` : written)
  const spellings = [written, (isPath ? '' : origin) + pathname + search]
  return (url) => {
    const subject = isPath ? url.replace(/^[^/]*\/\/[^/]*/, '') : url
    return spellings.some((one) => (prefix ? subject.startsWith(one) : subject === one))
  }
}

async function empty(
  usage: CacheUsage,
  folders: string[],
  matches: Matcher | null,
): Promise<Purged> {
  const purged = { entries: 0, bytes: 0 }
  for (const folder of folders.filter((one) => existsSync(one))) {
    try {
      noteInvalidation(folder, null)
    } catch {
      // A full disk takes no new entries either, and is the very time to purge.
    }
    for (const { path, size, temporary } of await filesIn(folder)) {
      await pause()
      if (temporary || (matches && !matches(loadEntry(path)?.url ?? ''))) continue
      await rm(path, { force: true }).catch((error: unknown) => {
        throw new Refusal('forbidden', `Can't remove ${path}: ${errorCode(error)}.`)
      })
      purged.entries++
      purged.bytes += size
    }
  }
  usage.forget()
  return purged
}

/** Works on the disk, so it needs no running server, and every worker sees it at once. */
export function purgeCache({ stored, dataDir, cacheUsage }: Caches, purge: Purge): Promise<Purged> {
  const { vhostId, url, prefix = false } = purge
  const named = typeof vhostId === 'string' ? getVhost(stored, vhostId) : vhostId
  const servers = named === undefined ? [null, ...stored.vhosts] : [named]
  const folders = servers.map((vhost) => cacheDirFor(dataDir, stored.table.main, vhost).folder)
  return empty(cacheUsage, folders, url === undefined ? null : matcherFor(url, prefix))
}

/** Frees the space of caches that a change has moved or removed, which nothing would evict. */
export async function clearAbandoned({ stored, dataDir, cacheUsage }: Caches, delta: Delta) {
  const { main } = stored.table
  const mainBefore = delta.main?.before ?? main
  const left = (before: Vhost | null, after: Vhost | null, removed: boolean) => {
    const old = cacheDirFor(dataDir, mainBefore, before)
    return removed || cacheDirFor(dataDir, main, after).folder !== old.folder ? [old] : []
  }
  const ofVhosts = [...delta.vhosts.values()].flatMap(({ before, after }) =>
    before &&
    [before, after ?? before].some((one) => mentions(one, 'CacheRoot', 'CacheSize', 'CacheEnable'))
      ? left(before, after, after === null)
      : [],
  )
  const [ofMain] = delta.main ? left(null, null, false) : []
  const inMain = ofMain ? await serverFolders(ofMain.area) : []
  const folders = [...ofVhosts.map(({ folder }) => folder), ...inMain]
  if (folders.length > 0) await empty(cacheUsage, folders, null)
}
