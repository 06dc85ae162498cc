import { closeSync, readSync } from 'node:fs'
import type { ServerResponse } from 'node:http'
import { LRUCache } from 'lru-cache'
import type { FileInfo } from '../../directives/files.ts'
import { compressed, SMALL_BODY, type Coding } from './compress.ts'
import { isTrouble, openFile, troubleFor, type FileTrouble } from './open-file.ts'

/** File times advance in ticks, so a file this young can change again and keep its version. */
const SETTLED_MS = 50
const ENTRY_OVERHEAD = 400

const LARGEST_HELD = 2 * 1024 * 1024

const newCache = () =>
  new LRUCache<string, Buffer>({
    maxSize: 32 * 1024 * 1024,
    sizeCalculation: (bytes) => bytes.length + ENTRY_OVERHEAD,
  })

/** A slow client keeps its whole body in memory, also once the cache has let go of that. */
const MOST_IN_FLIGHT = 64 * 1024 * 1024

/** The contents of the files that a worker sends whole, by version. */
export class FileCache {
  private readonly small = newCache()
  /** Apart, so that a few large files can't push out thousands of small ones. */
  private readonly larger = newCache()
  private inFlight = 0

  /** The largest file to send from memory, if it is asked for again and again. */
  get largest(): number {
    return this.inFlight < MOST_IN_FLIGHT ? LARGEST_HELD : SMALL_BODY
  }

  countUntilSent(response: ServerResponse, bytes: number): void {
    this.inFlight += bytes
    response.once('close', () => (this.inFlight -= bytes))
  }

  /** Hands over the content of a file that has settled, for the caller to keep from now on. */
  takeSettled({ version: key }: FileInfo, largest: number): Buffer | null {
    const bytes = this.small.peek(key)
    return bytes && bytes.length <= largest && this.small.delete(key) ? bytes : null
  }

  /** The content of a file in this coding, from memory if that version was read before. */
  read(path: string, info: FileInfo, coding: Coding | null): Buffer | FileTrouble {
    const key = coding === null ? info.version : `${coding} ${info.version}`
    const cache = info.size <= SMALL_BODY ? this.small : this.larger
    const cached = cache.get(key)
    if (cached && cache === this.small) return cached

    const file = openFile(path, info)
    if (isTrouble(file)) return file
    try {
      // Beside a larger body, making sure that the file is still the same costs next to nothing.
      if (cached) return cached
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
}

/** zlib returns a view of a larger block, which the cache would keep alive without counting it. */
function ownMemory(view: Buffer): Buffer {
  const copy = Buffer.allocUnsafeSlow(view.length)
  view.copy(copy)
  return copy
}
