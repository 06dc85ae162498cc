import type { Server } from 'node:http'
import { Server as NetServer, type Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { formatAddress, type ListenAddress } from '../../model/address.ts'
import { errorCode } from '../error-code.ts'
import { createHttpServer, type RequestHandler } from '../http/server.ts'
import { serve } from '../serve.ts'
import type { Site } from '../site.ts'
import { bind } from './bind.ts'

/** How long a busy keep-alive client gets to send the request that is answered with a close. */
const IDLE_GRACE_MS = 200

/** One listening socket of a worker, and the connections that it has accepted. */
export class Listener {
  private readonly server: Server
  private readonly connections = new Set<Socket>()
  /** Requests that arrived before the table that has this listener. Null once it is live. */
  private held: Parameters<RequestHandler>[] | null = []
  private draining = false

  constructor(
    private readonly site: Site,
    private readonly socket: ListenAddress,
  ) {
    this.server = createHttpServer((incoming, response) => {
      if (this.held) return void this.held.push([incoming, response])
      if (this.draining) response.shouldKeepAlive = false
      serve(site, incoming, response)
    })
    this.server.on('connection', (connection: Socket) => {
      this.connections.add(connection)
      connection.on('close', () => this.connections.delete(connection))
    })
  }

  async open(): Promise<void> {
    await bind(this.server, this.socket)
    this.server.on('error', (error) => {
      this.site.errorLog.add(`Can't accept on ${formatAddress(this.socket)}: ${errorCode(error)}.`)
    })
  }

  goLive(): void {
    const held = this.held ?? []
    this.held = null
    for (const [incoming, response] of held) serve(this.site, incoming, response)
  }

  /** Refuses new connections at once, and calls `onEmpty` when the last open one has ended. */
  stopAccepting(onEmpty: () => void): void {
    // http.Server's own close would cut keep-alive connections whose next request is on its way.
    NetServer.prototype.close.call(this.server, () => {
      // With nothing left to cut, this only stops the timer that watches for slow clients.
      this.server.close()
      onEmpty()
    })
    if (this.held) for (const connection of this.connections) connection.destroy()
  }

  /** Ends each connection after its next response, or else by the keep-alive timeout. */
  drain(): void {
    this.draining = true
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
}
