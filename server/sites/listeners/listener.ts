import type { Server } from 'node:http'
import { Server as NetServer, type Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import type { TLSSocket } from 'node:tls'
import { formatAddress, type ListenAddress } from '../../model/address.ts'
import { speaksTls } from '../../routing/tls/handshake.ts'
import { errorCode } from '../error-code.ts'
import { connectionOf } from '../http/connection.ts'
import { Http2Connection } from '../http/http2-connection.ts'
import { createHttpServer, type RequestHandler } from '../http/server.ts'
import { serve } from '../serve.ts'
import type { Site } from '../site.ts'
import type { Gate } from '../tls/gate.ts'
import { bind } from './bind.ts'

/** How long a busy keep-alive client gets to send the request that is answered with a close. */
const IDLE_GRACE_MS = 200

/** One listening socket of a worker, and the connections that it has accepted. */
export class Listener {
  private readonly server: Server
  /** Starts Node's HTTP/1 parser on a connection. */
  private readonly speakHttp: (connection: Socket) => void
  private readonly connections = new Set<Socket>()
  private readonly multiplexed = new Set<Http2Connection>()
  /** Until the table has this listener, nothing says whether a connection speaks TLS. */
  private isLive = false
  private draining = false

  constructor(
    private readonly site: Site,
    private readonly gate: Gate,
    private readonly socket: ListenAddress,
  ) {
    const server = (this.server = createHttpServer(this.handle))
    const [parse] = server.listeners('connection') as (typeof this.speakHttp)[]
    this.speakHttp = (connection) => parse?.call(server, connection)
    server.removeAllListeners('connection').on('connection', (connection: Socket) => {
      this.connections.add(connection)
      connection.on('close', () => this.connections.delete(connection))
      if (this.isLive) this.begin(connection)
      else connection.on('error', () => {})
    })
  }

  async open(): Promise<void> {
    await bind(this.server, this.socket)
    this.server.on('error', (error) => {
      this.site.errorLog.add(`Can't accept on ${formatAddress(this.socket)}: ${errorCode(error)}.`)
    })
  }

  goLive(): void {
    if (this.isLive) return
    this.isLive = true
    for (const connection of this.connections) if (!connection.destroyed) this.begin(connection)
  }

  /** Refuses new connections at once, and calls `onEmpty` when the last open one has ended. */
  stopAccepting(onEmpty: () => void): void {
    // http.Server's own close would cut keep-alive connections whose next request is on its way.
    NetServer.prototype.close.call(this.server, () => {
      // With nothing left to cut, this only stops the timer that watches for slow clients.
      this.server.close()
      onEmpty()
    })
    if (!this.isLive) for (const connection of this.connections) connection.destroy()
  }

  /** Ends each connection after its next response, or else by the keep-alive timeout. */
  drain(): void {
    if (this.draining) return
    this.draining = true
    for (const connection of this.multiplexed) connection.drain()
  }

  /** Drains without waiting for idle connections. Resolves when no connection is left. */
  async drainQuickly(): Promise<void> {
    this.drain()
    while (this.connections.size > 0) {
      await sleep(IDLE_GRACE_MS)
      this.server.closeIdleConnections()
      for (const connection of this.connections) {
        if (connection.bytesRead === 0) connection.destroy()
      }
    }
  }

  private readonly handle: RequestHandler = (incoming, response) => {
    if (this.draining) response.shouldKeepAlive = false
    serve(this.site, incoming, response)
  }

  private begin(connection: Socket): void {
    if (!speaksTls(this.site.table, connectionOf(connection))) return this.speakHttp(connection)
    this.gate.admit(connection, (secure) => this.beginSecure(secure))
  }

  private beginSecure(socket: TLSSocket): void {
    socket.allowHalfOpen = socket.alpnProtocol !== 'h2'
    if (socket.alpnProtocol !== 'h2') return this.speakHttp(socket)
    const connection = new Http2Connection(socket, this.handle)
    this.multiplexed.add(connection)
    socket.on('close', () => this.multiplexed.delete(connection))
    // Its first requests are already on their way.
    if (this.draining) setTimeout(() => connection.drain(), IDLE_GRACE_MS)
  }
}
