import { EventEmitter } from 'node:events'
import type { Config, ConfigChange, Listener } from '../../model/config.ts'
import type { Peer } from '../../protocol/peer.ts'
import { ratesSpent } from '../../protocol/rates.ts'
import { SnapshotWriter, type SharedValues } from '../../protocol/snapshot.ts'
import type { CallsFromControl } from '../../protocol/supervision.ts'
import type { Topic } from '../../protocol/topic.ts'
import { decodeMessage, encodeMessage, environmentTopic } from '../../protocol/workers.ts'
import {
  keyFilesTopic,
  revisionTopic,
  swapTopic,
  wholeConfigTopic,
} from '../../protocol/workers.ts'
import type {
  KeyFileChanges,
  Revised,
  WorkerSettings,
  WorkerStart,
} from '../../protocol/workers.ts'
import type { EnvironmentData } from '../../routing/environment.ts'
import { serial } from '../../model/serial.ts'
import { KeyFileReader } from '../../worker/key-files.ts'
import { logPaths, rotateIfFull } from '../../worker/logs/rotate.ts'
import { SharedSockets, type ListenerState } from './shared-sockets.ts'

/** The control process's way to the supervisor, and through it to the workers. */
export interface SupervisorLink {
  peer: Peer<CallsFromControl>
  events: EventEmitter<{ notice: [body: string]; workers: [pids: number[]] }>
}

export interface PoolOptions {
  supervisor: SupervisorLink
  settings: WorkerSettings
  /** The committed config. It must hold a change before that is swapped in. */
  config: () => Config
  /** The revision that it has at the start. */
  revision: number
  /** Its owner changes it, and then shares it. */
  environment: EnvironmentData
  /** What the last control process had shared with the workers that it has left running. */
  shared?: SharedValues
}

const UPKEEP_MS = 2000

/** Keeps the workers, and the snapshot that a new one starts from, at the committed config. */
export class WorkerPool {
  /** `status` comes when a worker or a listener has come or gone by itself. */
  readonly events = new EventEmitter<{ status: [] }>()
  private readonly sockets: SharedSockets
  private readonly snapshot: SnapshotWriter
  private readonly keys: KeyFileReader | null
  private readonly notices = new EventEmitter()
  private readonly shared: SharedValues
  private readonly turns = serial()
  private revision: number
  private workers: number[] = []
  /** False from a failed write of the snapshot until the next whole one. */
  private isSnapshotCurrent = true
  private upkeep?: NodeJS.Timeout
  private isStopped = false

  constructor(private readonly options: PoolOptions) {
    const { supervisor, settings, environment } = options
    this.revision = options.revision
    this.sockets = new SharedSockets(options.config().listeners, supervisor.peer, settings.admin)
    this.snapshot = new SnapshotWriter(settings.dataDir)
    this.keys = settings.user ? new KeyFileReader(environment) : null
    this.shared = { ...options.shared, [environmentTopic.name]: environment }
    // A client's rate is counted across the workers.
    this.onNotice(ratesSpent, (spent) => void this.ask(ratesSpent, spent))
  }

  get size(): number {
    return this.workers.length
  }

  /** The process ids of the serving workers. */
  pids(): number[] {
    return this.workers
  }

  listeners(): ListenerState[] {
    return this.sockets.states()
  }

  /** Resolves when every worker serves. A listener that can't be opened shows in `listeners()`. */
  async start(): Promise<void> {
    const { events } = this.options.supervisor
    events.on('notice', this.takeNotice).on('workers', this.followWorkers)
    await this.inTurn(async () => {
      this.writeSnapshot(() => this.writeWholeSnapshot())
      this.workers = (await this.startWorkers()).pids
      this.keys?.review(this.options.config())
      await this.synchronise()
    })
    for (const { error } of this.listeners()) if (error) this.log(error)
    this.keepUp()
  }

  /** Lets go of the workers, which serve on. */
  async stop(): Promise<void> {
    this.isStopped = true
    clearTimeout(this.upkeep)
    this.options.supervisor.events.off('notice', this.takeNotice).off('workers', this.followWorkers)
    await this.turns(async () => {})
  }

  /** Opens the new sockets, which hold their requests until the swap. Throws ListenError. */
  async prepare(listeners: Listener[]): Promise<{ abort(): Promise<void> }> {
    await this.inTurn(() => this.sockets.prepare(listeners))
    return { abort: () => this.inTurn(() => this.sockets.settle()) }
  }

  /** Resolves when every worker serves the change, and removed listeners refuse. */
  swap(change: ConfigChange, revision = this.revision + 1): Promise<void> {
    return this.inTurn(async () => {
      const swap = { from: this.revision, revision, change }
      this.revision = revision
      // The snapshot goes first, so that a worker that starts meanwhile has the change either way.
      this.writeSnapshot(() => this.snapshot.append(swap, () => this.whole()))
      if (this.keys) {
        const config = this.options.config()
        await this.sendKeys(
          this.keys.read(change.main ? config : { ...config, vhosts: change.put }),
        )
      }
      await this.catchUp(await this.ask(swapTopic, swap))
      if (change.listeners) await this.sockets.settle(change.listeners)
    })
  }

  /** Puts a question to every worker, and gives their replies. */
  async ask<Sent, Reply>(topic: Topic<Sent, Reply>, sent: Sent): Promise<Reply[]> {
    if (this.isStopped) return []
    const body = encodeMessage(topic.name, sent)
    const replies = await this.options.supervisor.peer.call('ask', { body })
    return replies.map((reply) => (JSON.parse(reply) as { reply: Reply }).reply)
  }

  /** Gives a value to every worker, and to each later one before it accepts a connection. */
  async share<Sent>(topic: Topic<Sent>, sent: Sent): Promise<void> {
    if (this.isStopped) return
    this.shared[topic.name] = sent
    this.writeSnapshot(() => this.snapshot.writeShared(this.shared))
    await this.ask(topic, sent)
  }

  /** What was last shared on a topic, by this control process or the one that it has replaced. */
  lastShared<Sent>(topic: Topic<Sent>): Sent | undefined {
    return this.shared[topic.name] as Sent | undefined
  }

  onNotice<Sent>(topic: Topic<Sent>, listener: (sent: Sent) => void): void {
    this.notices.on(topic.name, listener)
  }

  /** Adds a line to Hostyard's own error log. */
  log(message: string): void {
    this.options.supervisor.peer.tell('log', { message })
  }

  private inTurn(task: () => Promise<void>): Promise<void> {
    return this.turns(async () => (this.isStopped ? undefined : task()))
  }

  private inBackground(task: Promise<unknown>): void {
    task.catch((error: unknown) => console.error(error))
  }

  private readonly takeNotice = (body: string) => {
    const message = decodeMessage(body)
    if (message) this.notices.emit(message.topic, message.sent)
  }

  private readonly followWorkers = (pids: number[]) => {
    const hasNew = pids.some((pid) => !this.workers.includes(pid))
    this.workers = pids
    this.events.emit('status')
    if (hasNew) this.inBackground(this.inTurn(() => this.synchronise()))
  }

  private whole(): Revised {
    return { revision: this.revision, config: this.options.config() }
  }

  private startWorkers() {
    const { settings, supervisor } = this.options
    const start: WorkerStart = { settings, fromSnapshot: this.isSnapshotCurrent }
    return supervisor.peer.call('startWorkers', { body: JSON.stringify(start) })
  }

  private writeWholeSnapshot(): void {
    this.snapshot.writeShared(this.shared)
    this.snapshot.writeConfig(this.whole())
  }

  /** A snapshot that can't be written refuses no change. New workers are sent the config instead. */
  private writeSnapshot(write: () => void): void {
    if (!this.isSnapshotCurrent) return
    try {
      write()
    } catch (error) {
      this.isSnapshotCurrent = false
      this.log(`Can't write the snapshot of the config: ${(error as Error).message}.`)
      this.startWorkers().catch(() => {})
    }
  }

  /** Gives the workers all that they may have missed, as while there was no control process. */
  private async synchronise(): Promise<void> {
    await this.sendSharedAndKeys()
    await this.catchUp(await this.ask(revisionTopic, null))
    await this.sockets.refresh()
  }

  private async catchUp(served: (number | null)[]): Promise<void> {
    if (served.every((revision) => revision === this.revision)) return
    // One that has started with no snapshot must not serve before it has these.
    if (served.includes(null)) await this.sendSharedAndKeys()
    await this.ask(wholeConfigTopic, this.whole())
  }

  private async sendSharedAndKeys(): Promise<void> {
    for (const name of Object.keys(this.shared)) await this.ask({ name }, this.shared[name])
    await this.sendKeys(this.keys?.all() ?? [])
  }

  private async sendKeys(keys: KeyFileChanges): Promise<void> {
    if (keys.length > 0) await this.ask(keyFilesTopic, keys)
  }

  private keepUp(): void {
    if (this.isStopped) return
    const round = () => this.inBackground(this.lookAfter().finally(() => this.keepUp()))
    this.upkeep = setTimeout(round, UPKEEP_MS).unref()
  }

  /** Rotates the logs, passes on renewed keys, and tries again what has failed. */
  private async lookAfter(): Promise<void> {
    for (const path of Object.values(logPaths(this.options.settings.dataDir))) {
      await rotateIfFull(path)
    }
    await this.inTurn(async () => {
      if (this.keys) await this.sendKeys(this.keys.review(this.options.config()))
      if (!this.isSnapshotCurrent) await this.repairSnapshot()
      const { failed } = this.sockets
      if (failed > 0) await this.sockets.refresh()
      if (failed !== this.sockets.failed) this.events.emit('status')
    })
  }

  private async repairSnapshot(): Promise<void> {
    try {
      this.writeWholeSnapshot()
    } catch {
      return
    }
    this.isSnapshotCurrent = true
    await this.startWorkers()
  }
}
