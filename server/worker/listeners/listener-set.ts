import { formatAddress, socketsFor, type ListenAddress } from '../../model/address.ts'
import { errorCode } from '../../model/error-code.ts'
import { ConnectionLimiter } from '../limits/connection-limiter.ts'
import type { BindFailure } from '../messages.ts'
import type { WorkerContext } from '../context.ts'
import { TlsAcceptor } from '../tls/acceptor.ts'
import { Listener } from './listener.ts'

/** A worker's listeners. */
export class ListenerSet {
  private readonly accepting = new Map<string, Listener>()
  /** Those that accept no more, and still have connections. */
  private readonly stopped = new Set<Listener>()
  private readonly tls: TlsAcceptor
  private readonly limiter: ConnectionLimiter

  constructor(private readonly worker: WorkerContext) {
    this.tls = new TlsAcceptor(worker)
    this.limiter = new ConnectionLimiter(worker)
  }

  addresses(): string[] {
    return [...this.accepting.keys()]
  }

  /**
   * Accepts on exactly these sockets. The connections of one that it closes stay alive until the
   * swap, since a client that reconnected before then might be refused.
   */
  async listenOn(sockets: ListenAddress[]): Promise<BindFailure[]> {
    this.stopAllBut(new Set(sockets.map(formatAddress)))
    const live = this.inTable()
    const failures: BindFailure[] = []
    for (const socket of sockets) {
      const address = formatAddress(socket)
      if (this.accepting.has(address)) continue
      const listener = new Listener(this.worker, this.tls, this.limiter, socket)
      if (live.has(address)) listener.goLive()
      try {
        await listener.open()
        this.accepting.set(address, listener)
      } catch (error) {
        failures.push({ address, code: errorCode(error) })
      }
    }
    return failures
  }

  /** After a swap: drains the listeners that the table has lost, and starts those it has gained. */
  followTable(): void {
    this.stopAllBut(this.inTable())
    for (const listener of this.stopped) listener.drain()
    for (const listener of this.accepting.values()) listener.goLive()
  }

  /** Stops accepting at once, and resolves when every open request is answered. */
  async shutDown(): Promise<void> {
    this.stopAllBut(new Set())
    await Promise.all([...this.stopped].map((listener) => listener.drainQuickly()))
  }

  /** Ends the connections that a shutdown has left, and resolves when they have closed. */
  async cutOff(): Promise<void> {
    await Promise.all([...this.stopped].map((listener) => listener.cutOff()))
  }

  private inTable(): Set<string> {
    return new Set(socketsFor(this.worker.table.listeners).map(formatAddress))
  }

  private stopAllBut(kept: Set<string>): void {
    for (const [address, listener] of this.accepting) {
      if (kept.has(address)) continue
      this.accepting.delete(address)
      this.stopped.add(listener)
      listener.stopAccepting(() => this.stopped.delete(listener))
    }
  }
}
