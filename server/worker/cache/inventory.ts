import { lstat, readdir } from 'node:fs/promises'
import { TEMPORARY_NAME, ENTRY_NAME, SERVER_NAME, SHARD_NAME } from './layout.ts'

/** A file that the cache wrote. A temporary one is still being written, or was when its worker died. */
export interface CacheFile {
  path: string
  size: number
  /** When it was last written or used. */
  usedAt: number
  temporary: boolean
}

const AT_ONCE = 64

const list = (folder: string) => readdir(folder, { withFileTypes: true }).catch(() => [])

async function foldersIn(folder: string, pattern: RegExp): Promise<string[]> {
  const found = (await list(folder)).filter((one) => one.isDirectory() && pattern.test(one.name))
  return found.map(({ name }) => `${folder}/${name}`)
}

export const serverFolders = (area: string) => foldersIn(area, SERVER_NAME)

async function examine(shard: string, name: string): Promise<CacheFile[]> {
  const path = `${shard}/${name}`
  const temporary = TEMPORARY_NAME.test(name)
  const stats = temporary || ENTRY_NAME.test(name) ? await lstat(path).catch(() => null) : null
  return stats?.isFile() ? [{ path, size: stats.size, usedAt: stats.mtimeMs, temporary }] : []
}

/**
 * One server's files. All that is ever deleted comes from here: it follows no symlink, and passes
 * over every name that the cache wouldn't have chosen.
 */
export async function* filesByShard(folder: string): AsyncGenerator<CacheFile[]> {
  for (const shard of await foldersIn(folder, SHARD_NAME)) {
    const files: CacheFile[] = []
    const names = await list(shard)
    for (let at = 0; at < names.length; at += AT_ONCE) {
      const batch = names.slice(at, at + AT_ONCE).map(({ name }) => examine(shard, name))
      files.push(...(await Promise.all(batch)).flat())
    }
    yield files
  }
}

export async function filesIn(folder: string): Promise<CacheFile[]> {
  const all: CacheFile[] = []
  for await (const files of filesByShard(folder)) for (const file of files) all.push(file)
  return all
}
