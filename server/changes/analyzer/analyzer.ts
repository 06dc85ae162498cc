import type { Worker } from 'node:worker_threads'
import { timeSlicer } from '../../analysis/budget.ts'
import type { Surroundings } from '../../analysis/surroundings.ts'
import type { StoredConfig } from '../../deployment/stored-config.ts'
import type { Config, Vhost } from '../../model/config.ts'
import type { Directive } from '../../model/directive.ts'
import { startThread } from '../../protocol/thread.ts'
import { serial } from '../../model/serial.ts'
import { runJob, type JobInput, type JobName, type JobResult } from './jobs.ts'
import type { FromThread, ToThread } from './thread.ts'

/** The build puts it here. */
declare const ANALYZER_THREAD_CODE: string

/** A server with no more directives than this compiles in a few milliseconds, and needs no thread. */
export const LIGHT_DIRECTIVES = 300
/** Copying this many to the thread takes a few milliseconds. */
const VHOSTS_A_MESSAGE = 100

/** The stored config at one moment. Its parts never change, so it is cheap to hold. */
export interface Basis {
  revision: number
  config: Config
}

export const basisOf = (stored: StoredConfig): Basis => ({
  revision: stored.revision,
  config: stored.config(),
})

/**
 * Works out reviews and findings. Beside a running server it uses a thread, which starts with the
 * first job. A command with no server has no one to hold up, and does the work itself.
 */
export class Analyzer {
  private thread?: Thread
  private threaded = false

  constructor(
    private readonly stored: StoredConfig,
    private readonly surroundings: () => Surroundings,
  ) {}

  /** Whether a job leaves this process's event loop free, and sees no later change to the config. */
  get isThreaded(): boolean {
    return this.threaded
  }

  start(): void {
    this.threaded = true
  }

  stop(): void {
    this.threaded = false
    this.thread?.stop()
  }

  /** `basis` is null for a job that reads no config. With no thread, it is always the present one. */
  run<Name extends JobName>(name: Name, input: JobInput<Name>, basis?: Basis | null) {
    const around = this.surroundings()
    if (!this.threaded) return runJob(name, { table: this.stored.table, around }, input)
    if (!this.thread || this.thread.ended) this.thread = new Thread()
    const job = { name, input, environment: around.data }
    return this.thread.run(basis === undefined ? basisOf(this.stored) : basis, job) as Promise<
      JobResult<Name>
    >
  }

  compiles(directives: Directive[], context: 'server' | 'vhost'): Promise<boolean> {
    return this.run('compiles', { directives, context }, null)
  }
}

class Thread {
  ended = false
  private readonly worker: Worker
  private readonly waiting = new Map<number, (reply: FromThread) => void>()
  private readonly inOrder = serial()
  private lastId = 0
  /** What the thread holds. */
  private sent?: Basis
  private readonly sentVhosts = new Map<string, Vhost>()

  constructor() {
    this.worker = startThread({
      name: 'thread',
      beside: import.meta.url,
      code: () => ANALYZER_THREAD_CODE,
    })
    this.worker.on('message', (reply: FromThread) => this.waiting.get(reply.id)?.(reply))
    this.worker.on('error', (error) => this.end(error))
    this.worker.on('exit', () => this.end(new Error('The thread that checks the config ended.')))
  }

  stop(): void {
    void this.worker.terminate()
  }

  async run(
    basis: Basis | null,
    job: Omit<Extract<ToThread, { id: number }>, 'id'>,
  ): Promise<unknown> {
    const id = ++this.lastId
    const replied = new Promise<FromThread>((resolve) => this.waiting.set(id, resolve))
    try {
      await this.inOrder(async () => {
        if (basis) await this.send(basis)
        this.post({ id, ...job })
      })
      const reply = await replied
      if ('error' in reply) throw reply.error
      return reply.result
    } finally {
      this.waiting.delete(id)
    }
  }

  /** Sends the parts that differ from what the thread holds, which their identity shows. */
  private async send(basis: Basis): Promise<void> {
    const { sent, sentVhosts } = this
    if (sent?.revision === basis.revision) return
    const { listeners, main, vhosts } = basis.config
    const put = vhosts.filter((vhost) => sentVhosts.get(vhost.id) !== vhost)
    for (const vhost of put) sentVhosts.set(vhost.id, vhost)
    const kept = sentVhosts.size > vhosts.length ? new Set(vhosts.map(({ id }) => id)) : null
    const remove = kept ? [...sentVhosts.keys()].filter((id) => !kept.has(id)) : []
    for (const id of remove) sentVhosts.delete(id)
    this.sent = basis
    this.post({
      change: { listeners, ...(main !== sent?.config.main && { main }), put: [], remove },
    })
    const yieldIfDue = timeSlicer()
    for (let start = 0; start < put.length; start += VHOSTS_A_MESSAGE) {
      this.post({ change: { put: put.slice(start, start + VHOSTS_A_MESSAGE), remove: [] } })
      await yieldIfDue()
    }
  }

  private post(message: ToThread): void {
    this.worker.postMessage(message)
  }

  private end(error: Error): void {
    this.ended = true
    for (const [id, settle] of this.waiting) settle({ id, error })
  }
}
