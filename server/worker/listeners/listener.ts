import { once } from 'node:events'
import type { Server } from 'node:http'
import { Server as NetServer, type Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { headLimit } from '../../directives/limits/sizes.ts'
import { formatAddress, type ListenAddress } from '../../model/address.ts'
import { errorCode } from '../../model/error-code.ts'
import type { SocketHandle } from '../../protocol/peer.ts'
import { primaryAt, speaksTls } from '../../routing/tls/handshake.ts'
import type { WorkerContext } from '../context.ts'
import { connectionOf, type RequestHandler } from '../http/connection.ts'
import { Http2Connection } from '../http/http2-connection.ts'
import { createHttpServer } from '../http/server.ts'
import { giveUp } from '../http/unparsable.ts'
import type { ConnectionLimiter } from '../limits/connection-limiter.ts'
import { Http1Clock } from '../limits/timeouts.ts'
import { limitHeads } from '../node-internals.ts'
import { serve } from '../serve.ts'
import type { TlsAcceptor } from '../tls/acceptor.ts'

/** How long a busy keep-alive client gets to send the request that is answered with a close. */
const IDLE_GRACE_MS = 200
const BACKLOG = 4096

/** One listening socket of a worker, and the connections that it has accepted. */
export class Listener {
  private readonly server: Server
  /** Starts Node's HTTP/1 parser on a connection. */
  private readonly parse: (connection: Socket) => void
  private readonly connections = new Set<Socket>()
  private readonly multiplexed = new Set<Http2Connection>()
  /** Until the table has this listener, nothing says whether a connection speaks TLS. */
  private isLive = false
  /** The connections that wait for that. */
  private readonly held = new Set<Socket>()
  private draining = false

  constructor(
    private readonly worker: WorkerContext,
    private readonly tls: TlsAcceptor,
    private readonly limiter: ConnectionLimiter,
    private readonly socket: ListenAddress,
  ) {
    const server = (this.server = createHttpServer(this.handle))
    const [parse] = server.listeners('connection') as (typeof this.parse)[]
    this.parse = (connection) => parse?.call(server, connection)
    server.removeAllListeners('connection').on('connection', (connection: Socket) => {
      if (!limiter.admit(connection)) return void connection.destroy()
      this.connections.add(connection)
      connection.on('close', () => this.connections.delete(connection))
      if (this.isLive) this.begin(connection)
      else this.held.add(connection.on('error', () => {}))
    })
  }

  async open(handle: SocketHandle): Promise<void> {
    await once(this.server.listen(handle, BACKLOG), 'listening')
    this.server.on('error', (error) => {
      this.worker.errorLog.add(
        `Can't accept on ${formatAddress(this.socket)}: ${errorCode(error)}.`,
      )
    })
  }

  setLive(isLive: boolean): void {
    this.isLive = isLive
    if (!isLive) return
    for (const connection of this.held) if (!connection.destroyed) this.begin(connection)
    this.held.clear()
  }

  /** Accepts no more from now on, and resolves when the last open connection has ended. */
  async stopAccepting(): Promise<void> {
    for (const connection of this.held) connection.destroy()
    // http.Server's own close would cut keep-alive connections whose next request is on its way.
    await new Promise((resolve) => NetServer.prototype.close.call(this.server, resolve))
    // With nothing left to cut, this only stops a timer of Node's.
    this.server.close()
    // The server closes before its last connection does, and a response is logged only then.
    const closed = (connection: Socket) => new Promise((resolve) => connection.on('close', resolve))
    await Promise.all([...this.connections].map(closed))
  }

  /** Ends each connection after its next response, or else by the keep-alive timeout. */
  drain(): void {
    if (this.draining) return
    this.draining = true
    for (const connection of this.multiplexed) connection.drainSoon(IDLE_GRACE_MS)
  }

  async closeIdleUntilEmpty(): Promise<void> {
    while (this.connections.size > 0) {
      await sleep(IDLE_GRACE_MS)
      this.server.closeIdleConnections()
      for (const connection of this.connections) {
        if (connection.bytesRead === 0) connection.destroy()
      }
    }
  }

  async cutOff(): Promise<void> {
    for (const connection of this.connections) connection.destroy()
    if (this.connections.size > 0) await sleep(IDLE_GRACE_MS)
  }

  private readonly handle: RequestHandler = (incoming, response, refusal) => {
    if (this.draining) response.shouldKeepAlive = false
    serve(this.worker, incoming, response, refusal)
  }

  private begin(socket: Socket): void {
    const speak = (over: Socket, multiplexes: boolean) => {
      const http = multiplexes ? this.speakHttp2(over) : this.speakHttp1(over)
      this.limiter.track(socket, http)
    }
    if (!speaksTls(this.worker.table, connectionOf(socket))) return speak(socket, false)
    this.tls.admit(socket, (secure) => {
      secure.allowHalfOpen = secure.alpnProtocol !== 'h2'
      speak(secure, secure.alpnProtocol === 'h2')
    })
  }

  private speakHttp1(socket: Socket): Http1Clock {
    const connection = connectionOf(socket)
    const { settings } = primaryAt(this.worker.table, connection)
    limitHeads(this.server, headLimit(settings))
    this.parse(socket)
    return new Http1Clock(connection, settings, () => giveUp(connection, 408, this.handle))
  }

  private speakHttp2(socket: Socket): Http2Connection {
    const { settings } = primaryAt(this.worker.table, connectionOf(socket))
    const connection = new Http2Connection(socket, settings, this.handle)
    this.multiplexed.add(connection)
    socket.on('close', () => this.multiplexed.delete(connection))
    // Its first requests are already on their way.
    if (this.draining) setTimeout(() => connection.drain(), IDLE_GRACE_MS)
    return connection
  }
}
