import { formatAddress, socketsFor, type ListenAddress } from '../../model/address.ts'
import type { Listener } from '../../model/config.ts'
import { obstacleTo, overlapsAny } from '../port-probe.ts'
import { describeListenFailure, ListenError } from './listen-error.ts'
import type { WorkerProcess } from './worker-process.ts'

export interface ListenerState {
  address: string
  /** `covered`: a wider listener accepts its connections. */
  state: 'open' | 'covered' | 'failed'
  error: string | null
}

/** The listening sockets that the workers share. Its methods must be called one at a time. */
export class SharedSockets {
  /** What the workers should accept on: the committed sockets, as a prepared change leaves them. */
  private wanted: ListenAddress[]
  /** The system's code for each address whose last opening failed. */
  private readonly failures = new Map<string, string>()

  constructor(
    private committed: Listener[],
    private readonly workers: ReadonlySet<WorkerProcess>,
    /** The dashboard's socket, which opens after the sites and must find its port free. */
    private readonly admin?: ListenAddress,
  ) {
    this.wanted = socketsFor(committed)
  }

  get hasFailures(): boolean {
    return this.failures.size > 0
  }

  states(): ListenerState[] {
    const sockets = new Set(socketsFor(this.committed).map(formatAddress))
    return this.committed.map(({ address }) => {
      // Of two listeners with the same address, the first has the socket.
      if (!sockets.delete(address)) return { address, state: 'covered', error: null }
      const code = this.failures.get(address)
      if (code === undefined) return { address, state: 'open', error: null }
      return { address, state: 'failed', error: describeListenFailure(address, code) }
    })
  }

  /** Opens the sockets that `listeners` add, or throws ListenError with all as it was. */
  async prepare(listeners: Listener[]): Promise<void> {
    const current = socketsFor(this.committed)
    const known = new Set(current.map(formatAddress))
    const added = socketsFor(listeners).filter((socket) => !known.has(formatAddress(socket)))
    const unopposed = added.filter((socket) => !overlapsAny(socket, current))
    const kept = current.filter((socket) => !overlapsAny(socket, added))

    // What can be opened beside the old sockets goes first, so that its failure disturbs nothing.
    await this.require([...current, ...unopposed], unopposed)
    if (unopposed.length === added.length) return
    await this.listenOn([...kept, ...unopposed])
    await this.require([...kept, ...added], added)
  }

  /** Takes these as the committed listeners, or by default goes back to the last that were. */
  async settle(listeners = this.committed): Promise<void> {
    this.committed = listeners
    const sockets = socketsFor(listeners)
    // Closing comes first, since a socket to be opened may overlap one to be closed.
    await this.tellWorkers(sockets.filter((socket) => this.isHeld(socket)))
    await this.listenOn(sockets)
    const addresses = new Set(sockets.map(formatAddress))
    for (const address of this.failures.keys()) {
      if (!addresses.has(address)) this.failures.delete(address)
    }
  }

  /** Gives each worker the sockets that it lacks, and tries again those that failed. */
  async refresh(): Promise<void> {
    await this.listenOn(this.wanted)
  }

  private async require(sockets: ListenAddress[], needed: ListenAddress[]): Promise<void> {
    await this.listenOn(sockets)
    for (const address of needed.map(formatAddress)) {
      const code = this.failures.get(address)
      if (code === undefined) continue
      await this.settle()
      throw new ListenError(address, code)
    }
  }

  private async listenOn(sockets: ListenAddress[]): Promise<void> {
    this.wanted = sockets
    const openable: ListenAddress[] = []
    for (const socket of sockets) {
      // It is tried here first because node:cluster counts a worker's failed attempts at an
      // address, and then never shares that socket with a later worker.
      const code = this.isHeld(socket) ? null : await obstacleTo(socket, this.admin)
      if (code === null) {
        this.failures.delete(formatAddress(socket))
        openable.push(socket)
      } else this.failures.set(formatAddress(socket), code)
    }
    await this.tellWorkers(openable)
  }

  private async tellWorkers(sockets: ListenAddress[]): Promise<void> {
    const addresses = sockets.map(formatAddress)
    const behind = [...this.workers].filter(
      (worker) => worker.sockets.toSorted().join() !== addresses.toSorted().join(),
    )
    const replies = await Promise.all(behind.map((one) => one.run({ type: 'listen', sockets })))
    for (const { address, code } of replies.flat()) {
      if (!this.holds(address)) this.failures.set(address, code)
    }
  }

  private isHeld(socket: ListenAddress): boolean {
    return this.holds(formatAddress(socket))
  }

  private holds(address: string): boolean {
    return [...this.workers].some((worker) => !worker.isGone && worker.sockets.includes(address))
  }
}
