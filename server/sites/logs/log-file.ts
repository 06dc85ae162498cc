import { appendFileSync } from 'node:fs'
import { mkdir, open } from 'node:fs/promises'
import { dirname } from 'node:path'
import { errorCode } from '../error-code.ts'

const FLUSH_MS = 100
const MOST_PENDING = 4 * 1024 * 1024
const MODE = 0o640

/**
 * Appends lines in batches, and drops them rather than make a request wait or fail. Each batch
 * opens the path anew, so any process may rotate the file without telling the writers.
 */
export class LogFile {
  private pending = ''
  private timer: NodeJS.Timeout | null = null
  private writing = Promise.resolve()
  private failing = false

  constructor(private readonly path: string) {}

  /** Resolves when the lines so far are written or dropped. */
  flush(): Promise<void> {
    return (this.writing = this.writing.then(() => this.writePending()))
  }

  /** For a process that is exiting. */
  flushSync(): void {
    try {
      if (this.pending) appendFileSync(this.path, this.pending, { mode: MODE })
    } catch (error) {
      this.complain(errorCode(error))
    }
    this.pending = ''
  }

  /** The line must be escaped already. */
  protected append(line: string): void {
    if (this.pending.length > MOST_PENDING) return this.complain('the disk is too slow')
    this.pending += `${line}\n`
    this.timer ??= setTimeout(() => void this.flush(), FLUSH_MS).unref()
  }

  private async writePending(): Promise<void> {
    if (this.timer) clearTimeout(this.timer)
    this.timer = null
    const batch = Buffer.from(this.pending)
    this.pending = ''
    if (batch.length === 0) return
    try {
      await mkdir(dirname(this.path), { recursive: true })
      const file = await open(this.path, 'a', MODE)
      // One write, which appendFile doesn't promise, keeps other workers' lines out of the batch.
      await file.write(batch).finally(() => file.close())
      this.failing = false
    } catch (error) {
      this.complain(errorCode(error))
    }
  }

  private complain(cause: string): void {
    if (!this.failing)
      console.error(`Can't write ${this.path}: ${cause}. Log lines are being lost.`)
    this.failing = true
  }
}
