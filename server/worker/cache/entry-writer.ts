import { randomBytes } from 'node:crypto'
import { closeSync, fdatasync, openSync, renameSync, rm } from 'node:fs'
import { promisify } from 'node:util'
import { SMALL_BODY, writeAt, writeMetadata, type Metadata } from './entry-file.ts'
import { invalidatedSince } from './journal.ts'
import { creating, FILE_MODE, pathOf, type CacheDir } from './layout.ts'
import type { EntryStore } from './store.ts'

/** A response on its way into the cache. It appears there whole, by a rename, or not at all. */
export class EntryWriter {
  length = 0
  private readonly id = randomBytes(8).toString('hex')
  private readonly path: string
  private readonly fd: number
  private chunks: Buffer[] | null = []

  /** Throws, as the other methods do, if the disk can't be written. */
  constructor(
    private readonly store: EntryStore,
    private readonly dir: CacheDir,
    private readonly metadata: Omit<Metadata, 'id' | 'generation' | 'length'>,
    /** An invalidation after this time makes the response too old to store. */
    private readonly since: number,
  ) {
    const path = (this.path = `${pathOf(dir, metadata.url)}.${this.id}.tmp`)
    this.fd = creating(path, () => openSync(path, 'wx', FILE_MODE))
  }

  write(chunk: Buffer): void {
    writeAt(this.fd, this.length, chunk)
    this.length += chunk.length
    if (this.length > SMALL_BODY) this.chunks = null
    else this.chunks?.push(chunk)
  }

  /** A small response for which there is room is in place before this returns. */
  async commit(complain: (error: unknown) => void): Promise<boolean> {
    const { dir, fd, id, length, chunks } = this
    let stored = false
    try {
      const metadata = { ...this.metadata, id, length }
      const { path, generation } = this.store.slotFor(dir, metadata)
      const size = writeMetadata(fd, { ...metadata, generation }, chunks && Buffer.concat(chunks))
      if (!chunks) await promisify(fdatasync)(fd)
      stored = await this.store.space.withRoom(dir, size, () => this.moveTo(path), complain)
    } catch (error) {
      complain(error)
    }
    this.close(stored)
    return stored
  }

  discard(): void {
    this.close(false)
  }

  private moveTo(path: string): boolean {
    if (invalidatedSince(this.dir.folder, this.metadata.url, this.since)) return false
    renameSync(this.path, path)
    return true
  }

  private close(stored: boolean): void {
    if (!stored) rm(this.path, { force: true }, () => {})
    try {
      closeSync(this.fd)
    } catch {
      // The descriptor is released all the same, and a damaged file fails its checksum.
    }
  }
}
