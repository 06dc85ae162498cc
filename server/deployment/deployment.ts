import { EventEmitter } from 'node:events'
import { formatAddress, socketsFor, type ListenAddress } from '../model/address.ts'
import type { Listener } from '../model/config.ts'
import { Refusal } from '../model/refusal.ts'
import { environmentTopic, type SystemUser } from '../protocol/workers.ts'
import type { EnvironmentData, MachineEnvironment } from '../routing/environment.ts'
import type { RoutingTable } from '../routing/table.ts'
import { keepPairs } from '../routing/tls/last-good-pairs.ts'
import { changeOf, type Delta } from '../store/delta.ts'
import { obstacleTo, overlapsAny } from './port-probe.ts'
import type { StoredConfig } from './stored-config.ts'
import { describeListenFailure, ListenError } from './workers/listen-error.ts'
import { WorkerPool, type PoolOptions } from './workers/pool.ts'

export type WorkerOptions = Pick<PoolOptions, 'supervisor' | 'settings' | 'shared'>

export interface Prepared {
  abort(): Promise<void>
  /** Call it once the stored config has advanced. Resolves when every worker serves that. */
  swap(): Promise<void>
}

/** Has the workers serve the stored config. */
export class Deployment {
  /** `swap` comes once every worker serves a delta, and `status` when no change caused the news. */
  readonly events = new EventEmitter<{ swap: [Delta]; status: [] }>()
  /** Null while this process doesn't serve the sites. */
  revision: number | null = null
  /** Set while this process serves the sites. */
  pool?: WorkerPool
  /** The workers' user, where it isn't this process's. */
  user?: SystemUser
  /** Why the dashboard isn't served. */
  dashboardError: string | null = null
  private admin?: ListenAddress

  constructor(
    readonly stored: StoredConfig,
    readonly environment: MachineEnvironment,
    /** What is wrong with the database and how to restore it, if the config is the snapshot's. */
    readonly databaseError: string | null = null,
  ) {}

  async start(options: WorkerOptions): Promise<void> {
    const { stored, environment } = this
    this.user = options.settings.user
    environment.data.user = this.user ?? null
    this.admin = options.settings.admin
    const pool = new WorkerPool({
      ...options,
      environment: environment.data,
      config: () => stored.config(),
      revision: stored.revision,
    })
    this.pool = pool
    pool.events.on('status', () => this.events.emit('status'))
    await pool.start()
    this.revision = stored.revision
    // As the workers do, so that previews and pins see the certificate that they send.
    void keepPairs(stored.table, environment, stored.vhosts)
  }

  /** Changes it for previews and workers alike, and resolves when every worker follows. */
  async changeEnvironment(change: Partial<Omit<EnvironmentData, 'hidden'>>): Promise<void> {
    Object.assign(this.environment.data, change)
    await this.pool?.share(environmentTopic, this.environment.data)
  }

  table(): RoutingTable {
    return this.stored.table
  }

  /** Opens the listeners that a delta needs, or refuses it with nothing changed. */
  async prepare(delta: Delta): Promise<Prepared> {
    const opening = delta.listeners && this.pool?.prepare(delta.listeners.after)
    const opened = await opening?.catch((error: unknown) => {
      throw error instanceof ListenError ? new Refusal('listener-failed', error.message) : error
    })
    return { abort: async () => opened?.abort(), swap: () => this.swap(delta) }
  }

  /** Serves a delta that the stored config has taken. A listener that won't open is tried again later. */
  async swap(delta: Delta): Promise<void> {
    if (!this.pool) return
    const { stored } = this
    const change = changeOf(delta)
    await this.pool.swap(change, stored.revision)
    this.events.emit('swap', delta)
    void keepPairs(stored.table, this.environment, change.put)
    this.revision = stored.revision
  }

  /** Why each new socket wouldn't open, by address. One that overlaps a live socket can't be tried. */
  async obstaclesTo(listeners: Listener[]): Promise<Map<string, string>> {
    const live = socketsFor(this.stored.table.listeners)
    const obstacles = new Map<string, string>()
    if (!this.pool) return obstacles
    for (const socket of socketsFor(listeners).filter((one) => !overlapsAny(one, live))) {
      const address = formatAddress(socket)
      const code = await obstacleTo(socket, this.admin)
      if (code !== null) obstacles.set(address, describeListenFailure(address, code))
    }
    return obstacles
  }
}
