import { existsSync, mkdirSync, renameSync } from 'node:fs'
import { cp, mkdir, open, readdir, rm, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { DATABASE, inScratchFolder, KEPT_FOLDERS, readArchive, type Manifest } from './archive.ts'
import { damageIn } from './integrity.ts'
import { backupPath, pendingMigrations } from './migrate.ts'
import { lockForServing } from './serve-lock.ts'
import { queryInThread, requireSqlite, Sqlite } from './sqlite.ts'
import { StoreError } from './store-error.ts'

export interface Restored extends Manifest {
  /** The folder that now holds what was there before, if anything was. */
  replaced: string | null
  /** The certificates and password files that stayed, relative to the data directory. */
  kept: string[]
}

function checkDatabase(file: string): void {
  const sqlite = new Sqlite(file, { fileMustExist: true })
  try {
    if (sqlite.pragma('integrity_check', { simple: true }) !== 'ok') {
      throw new Error('its database is damaged')
    }
    pendingMigrations(sqlite, 'its database')
  } finally {
    sqlite.close()
  }
}

async function flushAll(folder: string): Promise<void> {
  for (const name of ['.', ...(await readdir(folder, { recursive: true }))]) {
    const handle = await open(join(folder, name))
    await handle.sync().finally(() => handle.close())
  }
}

/** Makes every move or none. */
function moveAll(moves: [from: string, to: string][]): void {
  const done: typeof moves = []
  try {
    for (const move of moves) {
      renameSync(...move)
      done.unshift(move)
    }
  } catch (error) {
    for (const [from, to] of done) renameSync(to, from)
    throw error
  }
}

async function isLost(database: string): Promise<boolean> {
  try {
    if (await damageIn(database)) return true
    return (await queryInThread(database, [['SELECT id FROM Revision LIMIT 1']])).length === 0
  } catch {
    return true
  }
}

/** A file, or all the files under a folder. None if any can't be looked at. */
async function filesAt(path: string) {
  try {
    const names = (await stat(path)).isDirectory() ? await readdir(path, { recursive: true }) : ['']
    const all = names.map(async (name) => ({ name, stats: await stat(join(path, name)) }))
    return (await Promise.all(all)).filter(({ stats }) => stats.isFile())
  } catch {
    return []
  }
}

/** A certificate's folder is judged as one, so that it never gets the key of another. */
async function supersedes(present: string, saved: string, savedAt: number): Promise<boolean> {
  const [files, savedFiles] = [await filesAt(present), await filesAt(saved)]
  if (savedFiles.length === 0) return files.length > 0
  const isWhole = savedFiles
    .filter(({ name }) => name.endsWith('.pem') || saved.endsWith('.pem'))
    .every((pem) => files.some(({ name, stats }) => name === pem.name && stats.size > 0))
  return isWhole && files.some(({ stats }) => stats.mtimeMs > savedAt)
}

/** Copies into an unpacked backup the certificates and password files that it is too old to have. */
async function keepNewer(dataDir: string, unpacked: string, savedAt: number): Promise<string[]> {
  const kept: string[] = []
  for (const folder of KEPT_FOLDERS) {
    for (const name of await readdir(join(dataDir, folder)).catch(() => [])) {
      const [present, saved] = [join(dataDir, folder, name), join(unpacked, folder, name)]
      if (name.endsWith('.new') || !(await supersedes(present, saved, savedAt))) continue
      await mkdir(join(unpacked, folder), { recursive: true, mode: 0o700 })
      await cp(present, saved, { recursive: true, dereference: true })
      kept.push(join(folder, name))
    }
  }
  return kept
}

async function swapIn(unpacked: string, dataDir: string): Promise<string | null> {
  const staged = join(dataDir, 'restoring')
  const aside = backupPath(dataDir, 'replaced')
  const moves = (names: string[], from: string, to: string) =>
    names
      .filter((name) => existsSync(join(from, name)))
      .map((name): [string, string] => [join(from, name), join(to, name)])
  try {
    await rm(staged, { recursive: true, force: true })
    await cp(unpacked, staged, { recursive: true })
    await flushAll(staged)
    const old = [DATABASE, `${DATABASE}-wal`, `${DATABASE}-shm`, ...KEPT_FOLDERS]
    const out = moves(old, dataDir, aside)
    if (out.length > 0) mkdirSync(aside, { recursive: true, mode: 0o700 })
    moveAll([...out, ...moves([...KEPT_FOLDERS, DATABASE], staged, dataDir)])
    return out.length > 0 ? aside : null
  } finally {
    await rm(staged, { recursive: true, force: true })
  }
}

/** Puts a backup in place of a data directory's content, once all of it has been checked. */
export async function restoreArchive(
  file: string,
  dataDir: string,
  source = file,
): Promise<Restored> {
  requireSqlite()
  try {
    return await inScratchFolder(async (folder) => {
      const manifest = await readArchive(file, folder)
      checkDatabase(join(folder, DATABASE))
      const lock = lockForServing(dataDir, `Hostyard is serving ${dataDir}. Stop it first`)
      try {
        // Whoever has lost a database wants the present back, and not the backup's day.
        const kept = (await isLost(join(dataDir, DATABASE)))
          ? await keepNewer(dataDir, folder, Date.parse(manifest.createdAt))
          : []
        return { ...manifest, kept, replaced: await swapIn(folder, dataDir) }
      } finally {
        lock.release()
      }
    })
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException
    const broken = /^(TAR|Z)_/.test(code) ? `it is no backup, or is cut short (${message})` : null
    const cause = broken ?? message.replace(/\.( Nothing was changed\.)?$/, '')
    throw new StoreError(`Can't restore ${source}: ${cause}. Nothing was changed.`)
  }
}
