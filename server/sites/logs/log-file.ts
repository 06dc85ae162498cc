import { appendFileSync, mkdirSync } from 'node:fs'
import { mkdir, open } from 'node:fs/promises'
import { dirname } from 'node:path'
import { FILE_MODE, describeWriteError, TOO_SLOW, type OnTrouble } from './trouble.ts'

const FLUSH_MS = 100
/** Lines leave the heap in chunks of this size, before the collector would have to move them. */
const CHUNK = 8 * 1024
const MOST_CHUNKS = 1024

/**
 * One of Hostyard's own logs. It appends in batches, and drops lines rather than make a request wait
 * or fail. Each batch opens the path anew, so any process may rotate the file without telling it.
 */
export class LogFile {
  private chunks: Buffer[] = []
  private tail = ''
  private timer: NodeJS.Timeout | null = null
  private writing = Promise.resolve()
  private trouble: string | null = null

  constructor(
    private readonly path: string,
    private readonly onTrouble?: OnTrouble,
  ) {}

  /** Takes whole lines, as bytes that are escaped already. */
  append(lines: string): void {
    if (this.chunks.length >= MOST_CHUNKS) return this.note(TOO_SLOW)
    this.tail += lines
    if (this.tail.length >= CHUNK) this.closeChunk()
    this.timer ??= setTimeout(() => void this.flush(), FLUSH_MS).unref()
  }

  /** Resolves when the lines so far are written or dropped. */
  flush(): Promise<void> {
    return (this.writing = this.writing.then(() => this.writePending()))
  }

  /** For a process that is exiting. */
  flushSync(): void {
    const batch = this.takeBatch()
    if (batch.length === 0) return
    try {
      mkdirSync(dirname(this.path), { recursive: true })
      appendFileSync(this.path, batch, { mode: FILE_MODE })
    } catch (error) {
      this.note(describeWriteError(error))
    }
  }

  private closeChunk(): void {
    this.chunks.push(Buffer.from(this.tail, 'latin1'))
    this.tail = ''
  }

  private takeBatch(): Buffer {
    if (this.timer) clearTimeout(this.timer)
    this.timer = null
    this.closeChunk()
    return Buffer.concat(this.chunks.splice(0))
  }

  private async writePending(): Promise<void> {
    const batch = this.takeBatch()
    if (batch.length === 0) return
    try {
      await mkdir(dirname(this.path), { recursive: true })
      const file = await open(this.path, 'a', FILE_MODE)
      // One write, which appendFile doesn't promise, keeps other workers' lines out of the batch.
      await file.write(batch).finally(() => file.close())
      this.note(null)
    } catch (error) {
      this.note(describeWriteError(error))
    }
  }

  private note(cause: string | null): void {
    if ((cause === null) === (this.trouble === null)) return
    this.trouble = cause && `Can't write ${this.path}: ${cause}. Its lines are being lost.`
    if (this.trouble) console.error(this.trouble)
    this.onTrouble?.({ path: this.path, site: null, message: this.trouble })
  }
}
