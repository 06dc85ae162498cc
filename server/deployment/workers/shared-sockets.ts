import { formatAddress, socketsFor, type ListenAddress } from '../../model/address.ts'
import type { Listener } from '../../model/config.ts'
import type { Peer } from '../../protocol/peer.ts'
import type { CallsFromControl } from '../../protocol/supervision.ts'
import { isDashboards, overlapsAny } from '../port-probe.ts'
import { ADMIN_PORT, describeListenFailure, ListenError } from './listen-error.ts'

export interface ListenerState {
  address: string
  /** `covered`: a wider listener accepts its connections. */
  state: 'open' | 'covered' | 'failed'
  error: string | null
}

/** Has the supervisor hold the listeners' sockets. Its methods must be called one at a time. */
export class SharedSockets {
  /** What the workers should accept on: the committed sockets, as a prepared change leaves them. */
  private wanted: ListenAddress[]
  /** The system's code for each address whose last opening failed. */
  private readonly failures = new Map<string, string>()

  constructor(
    private committed: Listener[],
    private readonly supervisor: Peer<CallsFromControl>,
    /** The dashboard's socket, which opens after the sites and must find its port free. */
    private readonly admin?: ListenAddress,
  ) {
    this.wanted = socketsFor(committed)
  }

  /** How many can't be opened. */
  get failed(): number {
    return this.failures.size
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
    await this.require([...kept, ...added], added)
  }

  /** Takes these as the committed listeners, or by default goes back to the last that were. */
  async settle(listeners = this.committed): Promise<void> {
    this.committed = listeners
    const sockets = socketsFor(listeners)
    await this.listenOn(sockets)
    const addresses = new Set(sockets.map(formatAddress))
    for (const address of this.failures.keys()) {
      if (!addresses.has(address)) this.failures.delete(address)
    }
  }

  /** Opens those that aren't open, and closes any that another control process has left. */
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
    const reserved = sockets.filter((socket) => isDashboards(socket, this.admin))
    const failures = await this.supervisor.call('listen', {
      sockets: sockets.filter((socket) => !reserved.includes(socket)),
    })
    for (const socket of sockets) this.failures.delete(formatAddress(socket))
    for (const socket of reserved) this.failures.set(formatAddress(socket), ADMIN_PORT)
    for (const { socket, code } of failures) this.failures.set(formatAddress(socket), code)
  }
}
