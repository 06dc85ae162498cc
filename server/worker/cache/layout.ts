import { hash } from 'node:crypto'
import { mkdirSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { CACHE_FOLDER, type CachePlace } from '../../directives/cache/place.ts'
import { errorCode } from '../../model/error-code.ts'

/**
 * One server's part of the disk. An area is what one `CacheSize` bounds:
 * `CacheRoot/.hostyard-cache/AREA/SERVER/xx/URL[.VARIANT]`, with hashes for names.
 */
export interface CacheDir {
  area: string
  folder: string
  limit: number
}

export const SERVER_NAME = /^[0-9a-f]{16}$/
export const SHARD_NAME = /^[0-9a-f]{2}$/
export const ENTRY_NAME = /^[0-9a-f]{40}(\.[0-9a-f]{40})?$/
export const TEMPORARY_NAME = /^[0-9a-f]{40}\.[0-9a-f]{16}\.tmp$/
export const FILE_MODE = 0o600

export const digest = (text: string) => hash('sha256', text).slice(0, 40)

export function cacheDirOf(
  { root, vhostId, limit, shared }: CachePlace,
  dataDir: string,
): CacheDir {
  // Two data directories may name one root.
  const server = digest(`${dataDir}\n${vhostId}`).slice(0, 16)
  const area = join(root ?? dataDir, CACHE_FOLDER, shared ? 'shared' : server)
  return { area, folder: join(area, server), limit }
}

/** The file of a URL's first variant. The others can be found only through it. */
export function pathOf({ folder }: CacheDir, url: string): string {
  const name = digest(url)
  return `${folder}/${name.slice(0, 2)}/${name}`
}

/** Runs something that creates a file, and makes its folders if they are missing. */
export function creating<T>(path: string, create: () => T): T {
  try {
    return create()
  } catch (error) {
    if (errorCode(error) !== 'ENOENT' || dirname(path) === path) throw error
  }
  // Node's recursive mkdir never returns where a folder can't be made with ENOENT, as in /proc.
  const folder = dirname(path)
  try {
    creating(folder, () => mkdirSync(folder, 0o700))
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error
  }
  return create()
}
