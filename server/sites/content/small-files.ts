import { closeSync, readSync } from 'node:fs'
import { LRUCache } from 'lru-cache'
import type { FileInfo } from '../../directives/files.ts'
import { compressed, type Coding } from './compress.ts'
import { isTrouble, openFile, troubleFor, type FileTrouble } from './open-file.ts'

/** File times advance in ticks, so a file this young can change again and keep its version. */
const SETTLED_MS = 50
const ENTRY_OVERHEAD = 400

const cache = new LRUCache<string, Buffer>({
  maxSize: 32 * 1024 * 1024,
  sizeCalculation: (bytes) => bytes.length + ENTRY_OVERHEAD,
})

/** Hands over the content of a file that has settled, for the caller to keep from now on. */
export function takeSettled({ version: key }: FileInfo, largest: number) {
  const bytes = cache.peek(key)
  return bytes && bytes.length <= largest && cache.delete(key) ? bytes : null
}

/** The content of a small file in this coding, from memory if that version was read before. */
export function smallFile(
  path: string,
  info: FileInfo,
  coding: Coding | null,
): Buffer | FileTrouble {
  const key = coding === null ? info.version : `${coding} ${info.version}`
  const cached = cache.get(key)
  if (cached) return cached

  const file = openFile(path, info)
  if (isTrouble(file)) return file
  try {
    const content = Buffer.allocUnsafeSlow(info.size)
    if (readSync(file.fd, content, 0, info.size, 0) < info.size) return 'changed'
    const bytes = coding === null ? content : ownMemory(compressed(content, coding))
    if (Math.abs(Date.now() - file.stats.ctimeMs) > SETTLED_MS) cache.set(key, bytes)
    return bytes
  } catch (error) {
    return troubleFor(path, error)
  } finally {
    closeSync(file.fd)
  }
}

/** zlib returns a view of a larger block, which the cache would keep alive without counting it. */
function ownMemory(view: Buffer): Buffer {
  const copy = Buffer.allocUnsafeSlow(view.length)
  view.copy(copy)
  return copy
}
