import {
  appendFileSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs'
import { rm } from 'node:fs/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { errorCode } from '../../model/error-code.ts'
import { merged } from '../scheduling.ts'
import { serverFolders, filesByShard, type CacheFile } from './inventory.ts'
import { FILE_MODE, type CacheDir } from './layout.ts'

// Workers share one count of an area's space with no lock: each appends a byte to its tally file
// for every block that it stores. Deletions aren't counted, so the tally errs high until a sweep.

const BLOCK = 4096
const SWEEP_FROM = 0.9
const SWEEP_TO = 0.75
const ABANDONED_MS = 10 * 60_000
const POLL_MS = 10
const MOST_POLLS = 50

const blocksFor = (bytes: number) => Math.ceil(bytes / BLOCK)
const tallyOf = (area: string) => `${area}/tally`
const counted = (area: string) => statSync(tallyOf(area), { throwIfNoEntry: false })?.size ?? 0

function isAbandoned(lock: string): boolean {
  try {
    const pid = Number(readFileSync(lock, 'latin1'))
    if (pid > 0) process.kill(pid, 0)
    return Date.now() - statSync(lock).mtimeMs > (pid > 0 ? ABANDONED_MS : 1000)
  } catch (error) {
    return errorCode(error) !== 'ENOENT'
  }
}

function takeLock(lock: string): boolean {
  if (isAbandoned(lock)) rmSync(lock, { force: true })
  try {
    writeFileSync(lock, String(process.pid), { flag: 'wx', mode: FILE_MODE })
    return true
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false
    throw error
  }
}

/** Removes the least recently used entries until `wanted` more blocks fit, and corrects the tally. */
async function evict({ area, limit }: CacheDir, wanted: number): Promise<void> {
  const before = counted(area)
  // A shard at a time, since one sort of a large cache would hold up every site.
  const shards: CacheFile[][] = []
  let used = 0
  let last: CacheFile | undefined
  for (const folder of await serverFolders(area)) {
    for await (const files of filesByShard(folder)) {
      for (const { temporary, usedAt, path } of files) {
        if (temporary && Date.now() - usedAt > ABANDONED_MS) await rm(path, { force: true })
      }
      const entries = files
        .filter(({ temporary }) => !temporary)
        .sort((a, b) => a.usedAt - b.usedAt)
      used += entries.reduce((sum, { size }) => sum + blocksFor(size), 0)
      if ((entries.at(-1)?.usedAt ?? 0) > (last?.usedAt ?? 0)) last = entries.at(-1)
      shards.push(entries)
    }
  }
  const room = limit / BLOCK
  const crowded = Math.max(used, before) + wanted > room * SWEEP_FROM
  // The newest entry stays, unless its room is needed.
  const newest = blocksFor(last?.size ?? 0)
  const target = crowded ? Math.min(Math.max(room * SWEEP_TO, newest), room - wanted) : room
  for (const { path, size } of merged(shards, (a, b) => a.usedAt < b.usedAt)) {
    if (used <= target) break
    await rm(path, { force: true })
    used -= blocksFor(size)
  }
  appendFileSync(tallyOf(area), '', { mode: FILE_MODE })
  truncateSync(tallyOf(area), used + Math.max(0, counted(area) - before))
}

async function sweep(dir: CacheDir, wanted: number): Promise<void> {
  const lock = `${dir.area}/sweeping`
  if (!takeLock(lock)) return
  try {
    await evict(dir, wanted)
  } finally {
    rmSync(lock, { force: true })
  }
}

export class Space {
  /** The areas that this worker has swept once, which clears up after a crash. */
  private readonly visited = new Set<string>()

  /**
   * Counts a file against its area's limit and calls `place` to put it there, at once if there is room
   * and otherwise after a short wait for a sweep. Gives false if there was none.
   */
  async withRoom(
    dir: CacheDir,
    size: number,
    place: () => boolean,
    complain: (error: unknown) => void,
  ): Promise<boolean> {
    const { area, limit } = dir
    const blocks = blocksFor(size)
    const room = limit / BLOCK
    for (let polls = 0; blocks <= room && polls < MOST_POLLS; polls++) {
      const total = counted(area) + blocks
      const fits = total <= room
      if (fits) appendFileSync(tallyOf(area), Buffer.alloc(blocks), { mode: FILE_MODE })
      const placed = fits && place()
      if (total > room * SWEEP_FROM || !this.visited.has(area)) {
        this.visited.add(area)
        sweep(dir, fits ? 0 : blocks).catch(complain)
      }
      if (fits) return placed
      await sleep(POLL_MS)
    }
    return false
  }
}
