import { readFileSync, statfsSync, watch, type FSWatcher } from 'node:fs'
import { availableParallelism } from 'node:os'
import { dirname, join } from 'node:path'
import { errorCode } from '../model/error-code.ts'

/** Those whose every change passes through this kernel: ext4, XFS, Btrfs, ZFS, F2FS, tmpfs, overlay. */
const LOCAL_FILE_SYSTEMS = [
  0xef53, 0x58465342, 0x9123683e, 0x2fc12fc1, 0xf2f52010, 0x01021994, 0x794c7630,
]
const MOST_WATCHES = 30_000
const MOUNT_CHECK_MS = 50
/** The kernel drops events in silence when its queue is full, which takes far more than this. */
const MOST_EVENTS_AT_ONCE = 1000
/** So that paths nobody asks for any more give their watches back. */
const LIFETIME_MS = 15 * 60_000

function readProc(path: string): string | null {
  try {
    return readFileSync(`/proc/${path}`, 'latin1')
  } catch {
    return null
  }
}

/** The workers together leave half of the user's watches to other programs. */
function roomForWatches(): number {
  const allowed = Number(readProc('sys/fs/inotify/max_user_watches'))
  return Math.min(MOST_WATCHES, allowed / 2 / availableParallelism())
}

/**
 * Has Linux report changes to paths, so that they need no polling. A watch hears of its own inode
 * and of a folder's entries, so a path takes one for itself and one for each folder above its own.
 */
export class DiskWatch {
  private readonly watchers = new Map<string, FSWatcher>()
  /** Every folder that a watched path lies in or below. */
  private readonly folders = new Set<string>()
  private readonly isLocal = new Map<number | string, boolean>()
  private room = roomForWatches()
  private events = 0
  private timer: NodeJS.Timeout | null = null

  /** `onChange` hears of each path that may have changed, or is no longer watched. */
  constructor(private readonly onChange: (path: string) => void) {}

  /** Takes a path with no symlink in it. What was true of it before this call is not vouched for. */
  add(path: string, device: number): boolean {
    if (this.watchers.size >= this.room) return false
    try {
      if (!this.isOnLocalDisk(path, device)) return false
      const folder = dirname(path)
      if (!this.folders.has(folder) && !this.cover(folder)) return false
      this.open(path)
      this.timer ??= this.followMounts()
      return true
    } catch (error) {
      const code = errorCode(error)
      if (code === 'ENOSPC' || code === 'EMFILE') this.room = this.watchers.size
      else if (code !== 'ENOENT') this.isLocal.set(device, false)
      return false
    }
  }

  has(path: string): boolean {
    return this.watchers.has(path)
  }

  clear(): void {
    for (const path of this.watchers.keys()) this.close(path)
    this.folders.clear()
    this.isLocal.clear()
    this.room = roomForWatches()
    if (this.timer) clearInterval(this.timer)
    this.timer = null
  }

  /** From the root down, so that no folder can move unheard. */
  private cover(folder: string): boolean {
    const above = dirname(folder)
    if (above !== folder && !this.folders.has(above) && !this.cover(above)) return false
    if (!this.isOnLocalDisk(above, above)) return false
    this.open(above)
    this.folders.add(folder)
    return true
  }

  private isOnLocalDisk(path: string, key: number | string): boolean {
    const local = this.isLocal.get(key) ?? LOCAL_FILE_SYSTEMS.includes(statfsSync(path).type >>> 0)
    this.isLocal.set(key, local)
    return local
  }

  private open(path: string): void {
    if (this.watchers.has(path)) return
    const watcher = watch(path, { persistent: false }, (_, name) => this.hear(path, name))
    this.watchers.set(
      path,
      watcher.on('error', () => this.clear()),
    )
  }

  private close(path: string): void {
    this.watchers.get(path)?.close()
    this.watchers.delete(path)
    this.onChange(path)
  }

  private hear(path: string, name: string | null): void {
    if (this.events++ === 0) setImmediate(() => (this.events = 0))
    if (this.events > MOST_EVENTS_AT_ONCE || name === null) return this.clear()
    if (!this.folders.has(path)) return this.close(path)
    this.onChange(path)
    // A folder's own change is also reported by the one above it, under its name.
    const entry = join(path, name)
    if (this.folders.has(entry)) this.dropBelow(entry)
  }

  private dropBelow(folder: string): void {
    const isBelow = (path: string) =>
      path.startsWith(folder) && (path[folder.length] ?? '/') === '/'
    for (const path of this.watchers.keys()) if (isBelow(path)) this.close(path)
    for (const path of this.folders) if (isBelow(path)) this.folders.delete(path)
  }

  /** A mount changes what a path leads to, and no watch hears of it. */
  private followMounts(): NodeJS.Timeout {
    const [mounts, began] = [readProc('self/mountinfo'), performance.now()]
    return setInterval(() => {
      const isOld = performance.now() - began > LIFETIME_MS
      if (isOld || readProc('self/mountinfo') !== mounts) this.clear()
    }, MOUNT_CHECK_MS).unref()
  }
}
