import { EventEmitter } from 'node:events'
import { formatAddress, socketsFor, type ListenAddress } from '../model/address.ts'
import type { Config, Listener } from '../model/config.ts'
import type { EnvironmentData, MachineEnvironment } from '../routing/environment.ts'
import type { RoutingTable } from '../routing/table.ts'
import { keepPairs } from '../routing/tls/last-good-pairs.ts'
import { changeOf, joined, reversed, type Delta } from '../store/delta.ts'
import { environmentTopic } from '../worker/messages.ts'
import { obstacleTo, overlapsAny } from './port-probe.ts'
import { Refusal } from '../model/refusal.ts'
import type { StoredConfig } from './stored-config.ts'
import { describeListenFailure, ListenError } from './workers/listen-error.ts'
import { startWorkerPool, type WorkerPool } from './workers/pool.ts'

export type WorkerOptions = Omit<Parameters<typeof startWorkerPool>[0], 'config' | 'environment'>

export interface Prepared {
  abort(): Promise<void>
  /** Call it once the stored config has advanced. Resolves when every worker serves that. */
  swap(): Promise<void>
}

/** What the workers serve: the stored config, unless a revision from elsewhere couldn't go live. */
export class Deployment {
  /** `swap` comes once every worker serves a delta. */
  readonly events = new EventEmitter<{ swap: [Delta] }>()
  /** Null while this process doesn't serve the sites. */
  revision: number | null = null
  /** Why the stored revision isn't live. */
  notLive: string | null = null
  /** Set while this process serves the sites. */
  pool?: WorkerPool
  /** The workers' user, where it isn't this process's. */
  user: WorkerOptions['user']
  private admin?: ListenAddress
  /** What the workers lack of the stored config. */
  private behind: Delta | null = null

  constructor(
    readonly stored: StoredConfig,
    readonly environment: MachineEnvironment,
  ) {}

  async start(options: WorkerOptions): Promise<void> {
    this.user = options.user
    this.environment.data.user = options.user ?? null
    this.admin = options.admin
    this.pool = await startWorkerPool({
      ...options,
      environment: this.environment.data,
      config: (): Config => this.table().config(),
    })
    this.revision = this.stored.revision
    // As the workers do, so that previews and pins see the certificate that they send.
    void keepPairs(this.stored.table, this.environment, this.stored.vhosts)
  }

  /** Changes it for previews and workers alike, and resolves when every worker follows. */
  async changeEnvironment(change: Partial<Omit<EnvironmentData, 'hidden'>>): Promise<void> {
    Object.assign(this.environment.data, change)
    await this.pool?.ask(environmentTopic, change)
  }

  table(): RoutingTable {
    return this.behind ? this.stored.after(changeOf(reversed(this.behind))) : this.stored.table
  }

  /** Opens the listeners that a delta needs, or refuses it with nothing changed. */
  async prepare(delta: Delta): Promise<Prepared> {
    const whole = this.behind ? joined([this.behind, delta]) : delta
    const change = changeOf(whole)
    const opening = change.listeners && this.pool?.prepare(change.listeners)
    const opened = await opening?.catch((error: unknown) => {
      throw error instanceof ListenError ? new Refusal('listener-failed', error.message) : error
    })
    return {
      abort: async () => opened?.abort(),
      swap: async () => {
        this.behind = null
        if (!this.pool) return
        await this.pool.swap(change)
        this.events.emit('swap', whole)
        void keepPairs(this.stored.table, this.environment, change.put)
        this.notLive = null
        this.revision = this.stored.revision
      },
    }
  }

  /** Why each new socket wouldn't open, by address. One that overlaps a live socket can't be tried. */
  async obstaclesTo(listeners: Listener[]): Promise<Map<string, string>> {
    const live = socketsFor(this.table().listeners)
    const obstacles = new Map<string, string>()
    if (!this.pool) return obstacles
    for (const socket of socketsFor(listeners).filter((one) => !overlapsAny(one, live))) {
      const address = formatAddress(socket)
      const code = await obstacleTo(socket, this.admin)
      if (code !== null) obstacles.set(address, describeListenFailure(address, code))
    }
    return obstacles
  }

  /** Notes a delta that another process stored. */
  fallBehind(delta: Delta): void {
    if (this.pool) this.behind = this.behind ? joined([this.behind, delta]) : delta
  }

  /** Tries to serve the stored config. If it can't, the last good table serves on. */
  async catchUp(): Promise<void> {
    if (!this.behind) return
    try {
      await (await this.prepare({ vhosts: new Map() })).swap()
    } catch (error) {
      if (!(error instanceof Refusal)) throw error
      this.notLive = error.message
    }
  }
}
