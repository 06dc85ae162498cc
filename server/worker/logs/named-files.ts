import { once } from 'node:events'
import type { Worker } from 'node:worker_threads'
import { startThread } from '../../protocol/thread.ts'
import { appendNamed, type Batch } from './append-named.ts'
import type { LogFile } from './log-file.ts'
import { describeWriteError, TOO_SLOW, type OnTrouble } from './trouble.ts'

const FLUSH_MS = 100
const LONGEST_WAIT_MS = 2000
const MOST_PENDING = 16 * 1024 * 1024
const MOST_REMEMBERED = 100_000

interface Pending {
  lines: string
  vhostId: string
  /** The own log that takes the lines if the file can't. */
  fallback: LogFile
  /** The same requests in that log's format. Null once the file is known to work. */
  spare: string | null
}

/** The build puts it here. */
declare const WRITER_THREAD_CODE: string

function newThread(dataDir: string): Worker {
  const thread = { name: 'writer-thread', beside: import.meta.url, code: () => WRITER_THREAD_CODE }
  return startThread(thread, {
    workerData: dataDir,
    resourceLimits: { maxYoungGenerationSizeMb: 2 },
  })
}

/** Makes V8 copy a line's many pieces into one string, which is far smaller to keep. */
function flat(line: string): string {
  line.charCodeAt(0)
  return line
}

/**
 * The log files that the config names. A thread of their own writes them, so that neither their
 * number nor a disk that hangs holds up the pool from which sites' files are read.
 */
export class NamedFiles {
  private pending = new Map<string, Pending>()
  private size = 0
  /** By path, whether the last write worked. */
  private readonly works = new Map<string, boolean>()
  private thread: Worker | null = null
  private timer: NodeJS.Timeout | null = null
  private writing = Promise.resolve()
  private lastCount = 0

  constructor(
    private readonly dataDir: string,
    private readonly onTrouble: OnTrouble,
  ) {}

  isProven(path: string): boolean {
    return this.works.get(path) === true
  }

  /** Until a file is proven, `spare` is what the fallback gets for this line. */
  append(path: string, vhostId: string, line: string, fallback: LogFile, spare: string): void {
    if (this.size > MOST_PENDING) {
      this.note(path, vhostId, TOO_SLOW)
      return fallback.append(spare)
    }
    let file = this.pending.get(path)
    if (!file) this.pending.set(path, (file = { lines: '', vhostId, fallback, spare: '' }))
    file.lines += flat(line)
    if (file.spare !== null) file.spare = this.isProven(path) ? null : file.spare + flat(spare)
    this.size += line.length + spare.length
    // Each file costs a few system calls a batch, so many files get larger batches.
    this.timer ??= setTimeout(
      () => void this.flush(),
      Math.min(FLUSH_MS + this.lastCount, LONGEST_WAIT_MS),
    ).unref()
  }

  flush(): Promise<void> {
    return (this.writing = this.writing.then(() => this.writePending()))
  }

  /** Resolves when no batch is on its way. What is still pending is then for `flushSync`. */
  settle(): Promise<void> {
    return this.writing
  }

  flushSync(): void {
    const files = this.take()
    this.conclude(files, appendNamed(batchOf(files), this.dataDir))
  }

  private take(): [string, Pending][] {
    if (this.timer) clearTimeout(this.timer)
    const files = [...this.pending]
    this.timer = null
    this.pending = new Map()
    this.size = 0
    this.lastCount = files.length
    return files
  }

  private async writePending(): Promise<void> {
    if (this.pending.size === 0) return
    let files: [string, Pending][] | undefined
    try {
      // Lines stay pending until the thread runs, so that an exit meanwhile still writes them.
      const thread = this.thread ?? (await this.startThread())
      files = this.take()
      thread.postMessage(batchOf(files))
      const [causes] = (await once(thread, 'message')) as [(string | null)[]]
      this.conclude(files, causes)
    } catch (error) {
      files ??= this.take()
      const causes = files.map(() => describeWriteError(error))
      this.conclude(files, causes)
    }
  }

  private async startThread(): Promise<Worker> {
    const thread = newThread(this.dataDir).on('error', () => (this.thread = null))
    await once(thread, 'message')
    return (this.thread = thread)
  }

  private conclude(files: [string, Pending][], causes: (string | null)[]): void {
    for (const [index, [path, { lines, vhostId, fallback, spare }]] of files.entries()) {
      const cause = causes[index] ?? null
      this.note(path, vhostId, cause)
      if (cause !== null) fallback.append(spare ?? lines)
    }
  }

  private note(path: string, vhostId: string, cause: string | null): void {
    const worked = this.works.get(path)
    if (worked === (cause === null)) return
    if (this.works.size >= MOST_REMEMBERED) this.works.clear()
    this.works.set(path, cause === null)
    const instead = "Its lines go to Hostyard's own log."
    const message = cause && `Can't write ${path}: ${cause}. ${instead}`
    if (message !== null || worked === false) this.onTrouble({ path, vhostId, message })
  }
}

function batchOf(files: [string, Pending][]): Batch {
  return files.map(([path, { lines }]) => [path, lines])
}
