import { accessSync, constants, lstatSync, realpathSync, statSync, type Stats } from 'node:fs'
import type { FileInfo } from '../directives/files.ts'
import { errorCode } from '../model/error-code.ts'

/** What is known of a path that exists. Moving a file or changing its mode changes its version. */
export interface DiskEntry {
  info: FileInfo
  hidden: boolean
  /** Where a symlink or `..` on the way makes it lead, if elsewhere. */
  leadsTo: string | null
  readable: boolean
  /** Until when it needs no second look, by `performance.now()`. */
  freshUntil: number
  device: number
  changed: number
}

export type Examined = DiskEntry | 'missing' | 'forbidden'

const LENIENT = { throwIfNoEntry: false } as const

function isReadable(path: string): boolean {
  try {
    accessSync(path, constants.R_OK)
    return true
  } catch {
    return false
  }
}

function isUnchanged({ info, device, changed }: DiskEntry, stats: Stats, linked: boolean): boolean {
  const sameFile =
    device === stats.dev && info.inode === stats.ino && linked === (info.link !== null)
  return sameFile && changed === stats.ctimeMs && info.size === stats.size
}

function describe(
  path: string,
  link: Stats | null,
  isHidden: (path: string) => boolean,
): DiskEntry {
  // An ETag holds the time to the microsecond, which only the slower, big-integer form gives.
  const stats = statSync(path, { bigint: true })
  const nanoseconds = Number(stats.ctimeNs % 1_000_000_000n)
  const real = realpathSync.native(path)
  return {
    info: {
      kind: stats.isFile() ? 'file' : stats.isDirectory() ? 'directory' : 'other',
      size: Number(stats.size),
      modified: Number(stats.mtimeNs / 1000n),
      version: [stats.dev, stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join(':'),
      inode: Number(stats.ino),
      owner: Number(stats.uid),
      executable: (Number(stats.mode) & 0o111) !== 0,
      link: link && { owner: link.uid },
    },
    hidden: isHidden(path) || isHidden(real),
    leadsTo: real === path ? null : real,
    readable: isReadable(path),
    freshUntil: 0,
    device: Number(stats.dev),
    // The same sum by which Node makes `ctimeMs`.
    changed: Number(stats.ctimeNs / 1_000_000_000n) * 1e3 + nanoseconds / 1e6,
  }
}

/** Looks at a path. It costs one system call, and gives `known` back, if nothing has changed. */
export function examine(
  path: string,
  known: DiskEntry | undefined,
  isHidden: (path: string) => boolean,
): Examined {
  try {
    const own = lstatSync(path, LENIENT)
    if (!own) return 'missing'
    const link = own.isSymbolicLink() ? own : null
    const stats = link ? statSync(path, LENIENT) : own
    // Apache refuses a symlink that leads nowhere.
    if (!stats) return 'forbidden'
    return known && isUnchanged(known, stats, link !== null)
      ? known
      : describe(path, link, isHidden)
  } catch (error) {
    const code = errorCode(error)
    return code === 'ENOTDIR' || code === 'ENOENT' ? 'missing' : 'forbidden'
  }
}
