import { spawnSync } from 'node:child_process'
import { lstatSync, readlinkSync, type Stats } from 'node:fs'
import { basename, dirname, isAbsolute, join } from 'node:path'
import { LRUCache } from 'lru-cache'
import { FRESH_MS, type DiskFiles } from './disk-files.ts'

export interface FileUser {
  uid: number
  gid: number
  groups: number[]
}

/** Each permission's bit, by its flag for `test`. */
const BITS = { r: 4, x: 1 }
type Permission = keyof typeof BITS

const MOST_LINKS = 40

function lstat(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false })
  } catch {
    return undefined
  }
}

/** Node can't read an ACL, so the kernel judges a program that runs as the user. */
function aclAllows(user: FileUser, path: string, stats: Stats, permission: Permission): boolean {
  const [cwd, name] = stats.isDirectory() ? [path, '.'] : [dirname(path), `./${basename(path)}`]
  // A child can be given one group only.
  return [...new Set([user.gid, ...user.groups])].some((gid) => {
    const options = { cwd, uid: user.uid, gid, env: {}, stdio: 'ignore', timeout: 2000 } as const
    return spawnSync('/bin/sh', ['-c', `test -${permission} "$0"`, name], options).status === 0
  })
}

/** What one user may do on the disk, worked out by root. */
class Permissions {
  /** The real path of each folder, or null for one that can't be entered. */
  private readonly folders = new Map<string, string | null>()
  private foldersSince = 0
  private readonly byAcl = new LRUCache<string, boolean>({ max: 20_000 })

  constructor(readonly user: FileUser) {}

  canReach(path: string): boolean {
    return this.resolve(path) !== null
  }

  canRead(path: string): boolean {
    const real = this.resolve(path)
    const stats = real === null ? undefined : lstat(real)
    return real !== null && stats !== undefined && this.allows(real, stats, 'r')
  }

  private resolve(path: string): string | null {
    const now = performance.now()
    if (now - this.foldersSince > FRESH_MS) {
      this.folders.clear()
      this.foldersSince = now
    }
    try {
      return this.follow(path, 0)
    } catch {
      // A symlink went away while it was read.
      return null
    }
  }

  /** As the kernel does: it enters each folder on the way, and on the way of each symlink. */
  private follow(path: string, links: number): string | null {
    if (dirname(path) === path) return path
    const folder = this.enter(dirname(path), links)
    if (folder === null || links > MOST_LINKS) return null
    const real = join(folder, basename(path))
    if (!lstat(real)?.isSymbolicLink()) return real
    const target = readlinkSync(real)
    return this.follow(isAbsolute(target) ? target : `${folder}/${target}`, links + 1)
  }

  private enter(folder: string, links: number): string | null {
    let real = this.folders.get(folder)
    if (real !== undefined) return real
    real = this.follow(folder, links)
    const stats = real === null ? undefined : lstat(real)
    if (real !== null && stats?.isDirectory() && !this.allows(real, stats, 'x')) real = null
    this.folders.set(folder, real)
    return real
  }

  private allows(path: string, stats: Stats, permission: Permission): boolean {
    const { uid, gid, groups } = this.user
    const has = (shift: number) => ((stats.mode >> shift) & BITS[permission]) !== 0
    if (uid === 0) return true
    if (stats.uid === uid) return has(6)
    if (stats.gid === gid || groups.includes(stats.gid)) return has(3)
    // Where there is an ACL, the group's bits are the most that it can allow.
    if (has(0) || !has(3)) return has(0)
    const key = [stats.dev, stats.ino, stats.ctimeMs, permission].join()
    const allowed = this.byAcl.get(key) ?? aclAllows(this.user, path, stats, permission)
    this.byAcl.set(key, allowed)
    return allowed
  }
}

/** Narrows root's view of the disk to that of the workers' user, while there is one. */
export function asUser(files: DiskFiles, currentUser: () => FileUser | null): DiskFiles {
  let known: Permissions | undefined

  function permissions(): Permissions | null {
    const user = currentUser()
    if (!user) return null
    return known?.user === user ? known : (known = new Permissions(user))
  }
  const canReach = (path: string) => permissions()?.canReach(path) ?? true
  const canRead = (path: string) => permissions()?.canRead(path) ?? true

  return {
    ...files,
    stat(path) {
      const found = files.stat(path)
      return found === 'forbidden' || canReach(path) ? found : 'forbidden'
    },
    readable: (path) => files.readable(path) && canRead(path),
    list: (path) => (canRead(path) ? files.list(path) : null),
    load(path, parse, reader) {
      const found = files.load(path, parse)
      if (reader === 'root' || found === 'forbidden') return found
      return (found === 'missing' ? canReach(path) : canRead(path)) ? found : 'forbidden'
    },
  }
}
