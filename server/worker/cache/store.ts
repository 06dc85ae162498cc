import { closeSync, rmSync, statSync, utimesSync } from 'node:fs'
import { LRUCache } from 'lru-cache'
import { loadEntry, reopen, stamp, writeMetadata, type Entry, type Metadata } from './entry-file.ts'
import { noteInvalidation } from './journal.ts'
import { digest, pathOf, type CacheDir } from './layout.ts'
import { Space } from './space.ts'

const TOUCH_MS = 5000

function touch(path: string): void {
  try {
    utimesSync(path, stamp(), stamp())
  } catch {
    // A read-only cache still answers.
  }
}

const variantPath = ({ path, generation }: Entry, selector: string) =>
  `${path}.${digest(generation + selector)}`

interface Found {
  entry: Entry | null
  /** This request's, if any variant of the URL is stored. */
  selector: string | null
}

/** A worker's way to the entries on the disk, which all workers share. */
export class EntryStore {
  readonly space = new Space()
  /** Parsed entries. Each use checks the file, so what another process did counts at once. */
  private readonly loaded = new LRUCache<string, Entry>({
    maxSize: 24 * 1024 * 1024,
    sizeCalculation: ({ stats, length, body }) =>
      1024 + 2 * (stats.size - length) + (body?.length ?? 0),
  })

  /** `select` gives a request's selector for the headers that the URL's responses vary on. */
  find(dir: CacheDir, url: string, select: (vary: string[]) => string): Found {
    const first = this.current(pathOf(dir, url))
    if (first?.url !== url) return { entry: null, selector: null }
    const selector = select(first.policy.vary)
    const entry = first.selector === selector ? first : this.current(variantPath(first, selector))
    return { entry, selector }
  }

  /** Where a new response goes. One that varies on other headers than those stored replaces them all. */
  slotFor(dir: CacheDir, { id, url, policy, selector }: Omit<Metadata, 'generation'>) {
    const path = pathOf(dir, url)
    const first = this.current(path)
    if (first?.policy.vary.join() !== policy.vary.join()) return { path, generation: id }
    const { generation } = first
    return { path: first.selector === selector ? path : variantPath(first, selector), generation }
  }

  private current(path: string): Entry | null {
    try {
      const stats = statSync(path, { throwIfNoEntry: false })
      if (!stats) return null
      const known = this.loaded.get(path)
      const { ino, size, mtimeMs } = known?.stats ?? {}
      const unchanged = stats.ino === ino && stats.size === size && stats.mtimeMs === mtimeMs
      const entry = known && unchanged ? known : loadEntry(path)
      if (entry && !unchanged) this.loaded.set(path, entry)
      if (entry && Date.now() - stats.mtimeMs > TOUCH_MS) touch(path)
      return entry
    } catch {
      return null
    }
  }
}

/** Gives an entry new headers and terms, and leaves its body where it is. */
export function updateMetadata(entry: Entry, changes: Pick<Metadata, 'headers' | 'policy'>): void {
  const fd = reopen(entry, true)
  if (fd === null) return
  const { path: _path, stats: _stats, body, ...metadata } = entry
  try {
    writeMetadata(fd, { ...metadata, ...changes }, body)
  } finally {
    closeSync(fd)
  }
}

export function remove({ path }: Pick<Entry, 'path'>): void {
  rmSync(path, { force: true })
}

/** Forgets every variant of a URL, and any that is being fetched. */
export function invalidate(dir: CacheDir, url: string): void {
  try {
    noteInvalidation(dir.folder, url)
  } finally {
    remove({ path: pathOf(dir, url) })
  }
}
