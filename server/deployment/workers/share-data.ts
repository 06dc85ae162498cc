import { chmodSync, chownSync, lchownSync, lstatSync, mkdirSync } from 'node:fs'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { CACHE_FOLDER } from '../../directives/cache/place.ts'
import type { SystemUser } from '../../protocol/workers.ts'
import { inDataDirectory } from '../../store/data-directory.ts'

const WRITTEN = ['logs', CACHE_FOLDER]
const PASSWORDS = 'passwords'

const isLink = (path: string) => lstatSync(path).isSymbolicLink()

/** The folder itself goes last, so that its new owner can't swap what is still to be walked. */
function handOver(path: string, user: SystemUser): void {
  const stats = lstatSync(path)
  if (stats.uid === user.uid) return
  if (stats.isDirectory()) for (const name of readdirSync(path)) handOver(join(path, name), user)
  else if (stats.nlink > 1) return
  lchownSync(path, user.uid, user.gid)
}

function letGroupRead(path: string, gid: number): void {
  const stats = lstatSync(path)
  if (stats.isSymbolicLink()) return
  chownSync(path, stats.uid, gid)
  // With the set-group-id bit, later files get the group too.
  chmodSync(path, stats.isDirectory() ? 0o2750 : 0o640)
  if (stats.isDirectory()) for (const name of readdirSync(path)) letGroupRead(join(path, name), gid)
}

/** Lets the workers' user write the logs and the cache, read the password files, and no more. */
export function shareDataWith(user: SystemUser, dataDir: string): void {
  inDataDirectory(dataDir, () => {
    const shared = [...WRITTEN, PASSWORDS]
    const others = readdirSync(dataDir).filter((name) => !shared.includes(name))
    const closed = others.map((name) => join(dataDir, name)).filter((path) => !isLink(path))
    const owned = [dataDir, ...closed].find((path) => statSync(path).uid === user.uid)
    if (owned) {
      const way = 'Give the directory to root with chown -R, or serve as that user without --user'
      throw new Error(`${owned} belongs to ${user.name}, who must not reach the database. ${way}`)
    }
    for (const path of closed) chmodSync(path, statSync(path).mode & 0o700)
    for (const name of shared) mkdirSync(join(dataDir, name), { recursive: true, mode: 0o750 })
    for (const name of WRITTEN) handOver(join(dataDir, name), user)
    letGroupRead(join(dataDir, PASSWORDS), user.gid)
    chownSync(dataDir, statSync(dataDir).uid, user.gid)
    chmodSync(dataDir, 0o710)
  })
  // A stricter mask would close each new password file to the workers.
  process.umask(process.umask(0o077) & ~0o050)
}
