import { EventEmitter } from 'node:events'
import { resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { ListenAddress } from '../../model/address.ts'
import type { Config, ConfigChange, Listener } from '../../model/config.ts'
import type { EnvironmentData } from '../../routing/environment.ts'
import { loansTopic, type Loans } from '../../worker/lent-files.ts'
import { ratesSpent } from '../../protocol/rates.ts'
import { ErrorLog } from '../../worker/logs/error-log.ts'
import { logPaths, rotateIfFull } from '../../worker/logs/rotate.ts'
import { errorLineTopic, runAsTopic, type SystemUser } from '../../worker/run-as.ts'
import type { Topic } from '../../protocol/topic.ts'
import { KeyLender } from './key-lender.ts'
import { SharedSockets, type ListenerState } from './shared-sockets.ts'
import { nextWorker } from './spares.ts'
import { StartError } from './start-error.ts'
import type { WorkerProcess } from './worker-process.ts'

export interface PoolOptions {
  count: number
  dataDir: string
  accessLog: boolean
  decisionCache?: boolean
  logFormat?: 'apache' | 'json'
  /** The committed config, for a new worker. It must hold a change before that is swapped in. */
  config: () => Config
  /** Read anew for each worker that starts. */
  environment?: Partial<EnvironmentData>
  /** Where the dashboard listens. No site listener may take it, and no forward-proxy client reach it. */
  admin?: ListenAddress
  /** Whom the workers become, if this process is root. */
  user?: SystemUser
}

const UPKEEP_MS = 2000
const RESPAWN_PAUSE_MS = 1000

/** Resolves when every worker serves. A listener that can't be opened shows in `listeners()`. */
export async function startWorkerPool(options: PoolOptions): Promise<WorkerPool> {
  const pool = new WorkerPool({ ...options, dataDir: resolve(options.dataDir) })
  await pool.start()
  return pool
}

export type { WorkerPool }

/** Keeps `count` workers serving the committed config. */
class WorkerPool {
  /** Every process that hasn't exited, and of those the ones that follow each change. */
  private readonly processes = new Set<WorkerProcess>()
  private readonly serving = new Set<WorkerProcess>()
  private readonly starting = new Set<Promise<unknown>>()
  private readonly sockets: SharedSockets
  private readonly log: ErrorLog
  private readonly lender: KeyLender | null
  private readonly notices = new EventEmitter()
  /** The last value of each shared topic, for a new worker. */
  private readonly shared = new Map<string, unknown>()
  private queue: Promise<unknown> = Promise.resolve()
  private stopping = false

  constructor(private readonly options: PoolOptions) {
    this.sockets = new SharedSockets(options.config().listeners, this.serving, options.admin)
    this.log = new ErrorLog(logPaths(options.dataDir).error, { json: options.logFormat === 'json' })
    this.lender = options.user ? new KeyLender() : null
    // A client's rate is counted across the workers.
    this.onNotice(ratesSpent, (spent) => void this.ask(ratesSpent, spent))
  }

  get size(): number {
    return this.serving.size
  }

  /** The process ids of the serving workers. */
  pids(): number[] {
    return [...this.serving].flatMap((worker) => worker.pid ?? [])
  }

  listeners(): ListenerState[] {
    return this.sockets.states()
  }

  async start(): Promise<void> {
    this.lender?.review(this.options.config())
    const troubles = await Promise.all(Array.from({ length: this.options.count }, () => this.add()))
    const trouble = troubles.find((reason) => reason !== null)
    if (trouble) {
      await this.stop()
      throw new StartError(`Can't start the sites: a worker ${trouble}.`)
    }
    for (const { error } of this.listeners()) if (error) this.note(error)
    void this.keepUp()
  }

  /** Opens the new sockets, which hold their requests until the swap. Throws ListenError. */
  async prepare(listeners: Listener[]): Promise<{ abort(): Promise<void> }> {
    await this.inTurn(() => this.sockets.prepare(listeners))
    return { abort: () => this.inTurn(() => this.sockets.settle()) }
  }

  /** Resolves when every worker serves the change, and removed listeners refuse. Never rejects. */
  async swap(change: ConfigChange): Promise<void> {
    await this.inTurn(async () => {
      if (this.lender) {
        const config = this.options.config()
        await this.lend(this.lender.read(change.main ? config : { ...config, vhosts: change.put }))
      }
      await Promise.all([...this.serving].map((worker) => worker.run({ type: 'swap', change })))
      if (change.listeners) await this.sockets.settle(change.listeners)
    })
    if (this.serving.size === 0) await Promise.all(this.starting)
  }

  /** Puts a question to every serving worker, and gives their replies. */
  async ask<Sent, Reply>(topic: Topic<Sent, Reply>, sent: Sent): Promise<Reply[]> {
    let replies: unknown[][] = []
    await this.inTurn(async () => {
      replies = await Promise.all([...this.serving].map((worker) => worker.ask(topic.name, sent)))
    })
    return replies.flat() as Reply[]
  }

  /** Gives a value to every worker, and to each later one before it accepts a connection. */
  async share<Sent>(topic: Topic<Sent>, sent: Sent): Promise<void> {
    this.shared.set(topic.name, sent)
    await this.ask(topic, sent)
  }

  onNotice<Sent>(topic: Topic<Sent>, listener: (sent: Sent) => void): void {
    this.notices.on(topic.name, listener)
  }

  /** Refuses new connections, and resolves when the workers have answered their open requests. */
  async stop(): Promise<void> {
    this.stopping = true
    await this.queue
    await Promise.all([...this.processes].map((worker) => worker.stop()))
    await this.log.flush()
  }

  /** Runs one task at a time, so that no worker joins in the middle of a change. */
  private inTurn(task: () => Promise<void>): Promise<void> {
    const result = this.queue.then(() => (this.stopping ? undefined : task()))
    this.queue = result.catch(() => {})
    return result
  }

  /** Root opens no file in a folder of the workers' user, who could put a symlink there. */
  private note(message: string): void {
    if (!this.options.user) return this.log.add(message)
    void Promise.all(this.starting).then(async () => {
      let replies: unknown[] | undefined
      await this.inTurn(async () => {
        replies = await [...this.serving][0]?.ask(errorLineTopic.name, message)
      })
      if (!replies?.length) console.error(message)
    })
  }

  /** The caller must hold the turn. */
  private async lend(loans: Loans): Promise<void> {
    if (loans.length === 0) return
    await Promise.all([...this.serving].map((worker) => worker.ask(loansTopic.name, loans)))
  }

  /** Starts one worker, and gives what became of it if it never served. */
  private async add(): Promise<string | null> {
    const worker = nextWorker()
    worker.onNotice = (topic, sent) => this.notices.emit(topic, sent)
    this.processes.add(worker)
    void worker.exited.then(() => this.processes.delete(worker))
    await worker.loaded
    let refusal: unknown
    await this.inTurn(async () => {
      const {
        dataDir,
        accessLog,
        decisionCache,
        admin = null,
        config,
        user,
        environment = {},
      } = this.options
      const settings = {
        dataDir,
        accessLog,
        decisionCache,
        admin,
        logFormat: this.options.logFormat,
      }
      await worker.run({ type: 'start', settings, config: config(), environment })
      if (this.lender) await worker.ask(loansTopic.name, this.lender.all())
      if (user) [refusal] = await worker.ask(runAsTopic.name, user)
      if (refusal) return worker.stop()
      for (const [topic, sent] of this.shared) await worker.ask(topic, sent)
      if (worker.isGone) return
      this.serving.add(worker)
      await this.sockets.refresh()
    })
    if (typeof refusal === 'string') return refusal
    if (!this.serving.has(worker)) return worker.gone
    void worker.gone.then((reason) => {
      this.serving.delete(worker)
      void this.replace(`Worker ${worker.pid} ${reason}.`)
    })
    return null
  }

  private async replace(why: string): Promise<void> {
    if (this.stopping) return
    const attempt = this.add().catch((error: unknown) => `couldn't start: ${String(error)}`)
    this.starting.add(attempt)
    this.note(`${why} Starting another.`)
    const trouble = await attempt
    this.starting.delete(attempt)
    if (trouble === null) return
    await sleep(RESPAWN_PAUSE_MS, undefined, { ref: !this.stopping })
    await this.replace(`A new worker ${trouble}.`)
  }

  /** Rotates the logs, lends renewed keys, and takes a port once the program that held it lets go. */
  private async keepUp(): Promise<void> {
    while (!this.stopping) {
      for (const path of Object.values(logPaths(this.options.dataDir))) await rotateIfFull(path)
      await sleep(UPKEEP_MS, undefined, { ref: false })
      if (this.sockets.hasFailures) await this.inTurn(() => this.sockets.refresh())
      const { lender } = this
      if (lender) await this.inTurn(() => this.lend(lender.review(this.options.config())))
    }
  }
}
