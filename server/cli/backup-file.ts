import { existsSync, statSync } from 'node:fs'
import { mkdir, rename, rm, writeFile } from 'node:fs/promises'
import { dirname, relative, resolve } from 'node:path'
import { backupName } from '../model/backup.ts'
import { realPathOf } from '../routing/editor-folders.ts'
import { DATABASE, isArchive, KEPT_FOLDERS } from '../store/archive.ts'
import { CommandError } from './command-error.ts'

/** Hostyard's own names in a data directory, whether or not they exist at the moment. */
const RESERVED = [
  ...['', '-wal', '-shm', '-journal'].map((ending) => DATABASE + ending),
  ...[...KEPT_FOLDERS, 'logs', 'restoring', 'snapshot'],
  ...['serve.lock', 'control.sock', 'supervisor.sock'],
]

async function objectionTo(file: string, dataDir: string): Promise<string | null> {
  const [top = ''] = relative(realPathOf(dataDir), file).split('/')
  if (RESERVED.includes(top)) return `it is part of the data directory ${dataDir}`
  if (!existsSync(file)) return null
  if (!statSync(file).isFile()) return 'it is no file or folder. For the standard output, give -'
  return (await isArchive(file)) ? null : 'it exists and is no backup. Give another name'
}

/** An older backup of that name stays until the new one is whole. Nothing else is replaced. */
export async function saveBackup(target: string, dataDir: string, bytes: Buffer): Promise<string> {
  const isFolder = target.endsWith('/') || (existsSync(target) && statSync(target).isDirectory())
  const named = resolve(target, isFolder ? backupName() : '')
  const file = realPathOf(named)
  const unfinished = `${file}.${process.pid}.new`
  try {
    const objection = await objectionTo(file, dataDir)
    if (objection) throw new Error(objection)
    if (isFolder) await mkdir(dirname(file), { recursive: true, mode: 0o700 })
    await writeFile(unfinished, bytes, { flag: 'wx', mode: 0o600, flush: true })
    await rename(unfinished, file)
    return named
  } catch (error) {
    await rm(unfinished).catch(() => undefined)
    throw new CommandError(`Can't write ${named}: ${(error as Error).message}.`)
  }
}
