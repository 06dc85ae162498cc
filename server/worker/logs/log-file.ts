import { appendFileSync, mkdirSync } from 'node:fs'
import { mkdir, open } from 'node:fs/promises'
import { dirname } from 'node:path'
import { PendingLines } from './pending-lines.ts'
import { FILE_MODE, describeWriteError, TOO_SLOW, type OnTrouble } from './trouble.ts'

const FLUSH_MS = 100

/**
 * One of Hostyard's own logs. It appends in batches, and drops lines rather than make a request wait
 * or fail. Each batch opens the path anew, so any process may rotate the file without telling it.
 */
export class LogFile {
  private readonly pending = new PendingLines()
  private timer: NodeJS.Timeout | null = null
  private writing = Promise.resolve()
  private trouble: string | null = null

  constructor(
    private readonly path: string,
    private readonly onTrouble?: OnTrouble,
  ) {}

  /** Takes whole lines, as bytes that are escaped already. */
  append(lines: string): void {
    if (!this.pending.add(lines)) return this.note(TOO_SLOW)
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
      appendFileSync(this.path, Buffer.concat(batch), { mode: FILE_MODE })
    } catch (error) {
      this.note(describeWriteError(error))
    }
  }

  private takeBatch(): Buffer[] {
    if (this.timer) clearTimeout(this.timer)
    this.timer = null
    return this.pending.take()
  }

  private async writePending(): Promise<void> {
    const batch = this.takeBatch()
    if (batch.length === 0) return
    try {
      await mkdir(dirname(this.path), { recursive: true })
      const file = await open(this.path, 'a', FILE_MODE)
      // One write, which appendFile doesn't promise, keeps other workers' lines out of the batch.
      await file.writev(batch).finally(() => file.close())
      this.pending.giveBack(batch)
      this.note(null)
    } catch (error) {
      this.note(describeWriteError(error))
    }
  }

  private note(cause: string | null): void {
    if ((cause === null) === (this.trouble === null)) return
    this.trouble = cause && `Can't write ${this.path}: ${cause}. Its lines are being lost.`
    if (this.trouble) console.error(this.trouble)
    this.onTrouble?.({ path: this.path, vhostId: null, message: this.trouble })
  }
}
