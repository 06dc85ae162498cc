import { LRUCache } from 'lru-cache'
import { closeSync, rmSync, statSync, utimesSync } from 'node:fs'
import { loadEntry, reopen, stamp, writeMetadata, type Entry, type Metadata } from './entry-file.ts'
import { noteInvalidation } from './journal.ts'
import { digest, pathOf, type CacheDir } from './layout.ts'

const TOUCH_MS = 5000

/** Parsed entries. Each use checks the file, so what another process did counts at once. */
const loaded = new LRUCache<string, Entry>({
  maxSize: 24 * 1024 * 1024,
  sizeCalculation: ({ stats, length, body }) =>
    1024 + 2 * (stats.size - length) + (body?.length ?? 0),
})

function current(path: string): Entry | null {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    if (!stats) return null
    const known = loaded.get(path)
    const { ino, size, mtimeMs } = known?.stats ?? {}
    const unchanged = stats.ino === ino && stats.size === size && stats.mtimeMs === mtimeMs
    const entry = known && unchanged ? known : loadEntry(path)
    if (entry && !unchanged) loaded.set(path, entry)
    if (entry && Date.now() - stats.mtimeMs > TOUCH_MS) touch(path)
    return entry
  } catch {
    return null
  }
}

function touch(path: string): void {
  try {
    utimesSync(path, stamp(), stamp())
  } catch {
    // A read-only cache still answers.
  }
}

const variantPath = ({ path, generation }: Entry, selector: string) =>
  `${path}.${digest(generation + selector)}`

export interface Found {
  entry: Entry | null
  /** This request's, if any variant of the URL is stored. */
  selector: string | null
}

/** `select` gives a request's selector for the headers that the URL's responses vary on. */
export function find(dir: CacheDir, url: string, select: (vary: string[]) => string): Found {
  const first = current(pathOf(dir, url))
  if (first?.url !== url) return { entry: null, selector: null }
  const selector = select(first.policy.vary)
  return {
    entry: first.selector === selector ? first : current(variantPath(first, selector)),
    selector,
  }
}

/** Where a new response goes. One that varies on other headers than those stored replaces them all. */
export function slotFor(dir: CacheDir, metadata: Omit<Metadata, 'generation'>) {
  const path = pathOf(dir, metadata.url)
  const first = current(path)
  if (first?.policy.vary.join() !== metadata.policy.vary.join())
    return { path, generation: metadata.id }
  const { generation, selector } = first
  return {
    path: selector === metadata.selector ? path : variantPath(first, metadata.selector),
    generation,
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
