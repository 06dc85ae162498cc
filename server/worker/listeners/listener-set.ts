import { formatAddress, socketsFor, type ListenAddress } from '../../model/address.ts'
import { errorCode } from '../../model/error-code.ts'
import type { SocketHandle } from '../../protocol/peer.ts'
import type { WorkerContext } from '../context.ts'
import { ConnectionLimiter } from '../limits/connection-limiter.ts'
import { TlsAcceptor } from '../tls/acceptor.ts'
import { Listener } from './listener.ts'

/** A worker's listeners. The supervisor says which there are, and the table which are served. */
export class ListenerSet {
  private readonly accepting = new Map<string, Listener>()
  /** Those that accept no more, each with the end of its last connection. */
  private readonly stopped = new Map<Listener, Promise<void>>()
  private readonly acceptor: TlsAcceptor
  private readonly limiter: ConnectionLimiter
  private isShutDown = false

  constructor(private readonly worker: WorkerContext) {
    this.acceptor = new TlsAcceptor(worker)
    this.limiter = new ConnectionLimiter(worker)
  }

  /** Gives the system's code if it can't. A socket that the table lacks holds its requests until a swap. */
  async accept(socket: ListenAddress, handle: SocketHandle): Promise<string | null> {
    const address = formatAddress(socket)
    if (this.isShutDown || this.accepting.has(address)) {
      handle.close()
      return null
    }
    const listener = new Listener(this.worker, this.acceptor, this.limiter, socket)
    listener.setLive(this.inTable().has(address))
    this.accepting.set(address, listener)
    try {
      await listener.open(handle)
      return null
    } catch (error) {
      this.accepting.delete(address)
      return errorCode(error)
    }
  }

  /**
   * While the table has the socket, its connections stay alive until the swap, since a client that
   * reconnected before then might be refused.
   */
  release(socket: ListenAddress): void {
    const address = formatAddress(socket)
    const listener = this.stop(address)
    if (!this.inTable().has(address)) listener?.drain()
  }

  /** After a swap: drains the listeners that have been released, and serves those that the table has. */
  followTable(): void {
    const live = this.inTable()
    for (const listener of this.stopped.keys()) listener.drain()
    for (const [address, listener] of this.accepting) listener.setLive(live.has(address))
  }

  /** Stops accepting at once, and resolves when no connection is left. A `hurry` closes the idle ones. */
  async shutDown(hurry: boolean): Promise<void> {
    this.isShutDown = true
    for (const address of this.accepting.keys()) this.stop(address)
    const emptied = [...this.stopped].map(([listener, empty]) => {
      listener.drain()
      return hurry ? listener.closeIdleUntilEmpty() : empty
    })
    await Promise.all(emptied)
  }

  /** Ends the connections that a shutdown has left, and resolves when they have closed. */
  async cutOff(): Promise<void> {
    await Promise.all([...this.stopped.keys()].map((listener) => listener.cutOff()))
  }

  private inTable(): Set<string> {
    return new Set(socketsFor(this.worker.table.listeners).map(formatAddress))
  }

  private stop(address: string): Listener | undefined {
    const listener = this.accepting.get(address)
    if (!listener) return undefined
    this.accepting.delete(address)
    const empty = listener.stopAccepting().then(() => void this.stopped.delete(listener))
    this.stopped.set(listener, empty)
    return listener
  }
}
