import type { Socket } from 'node:net'
import type { TLSSocket } from 'node:tls'
import { silenceLimit } from '../../directives/limits/connections.ts'
import { readLimits } from '../../directives/limits/read-timeout.ts'
import {
  chooseHandshake,
  PLAIN_ON_TLS,
  primaryAt,
  type Handshake,
} from '../../routing/tls/handshake.ts'
import { connectionOf } from '../http/connection.ts'
import { bareResponse } from '../http/unparsable.ts'
import type { WorkerContext } from '../context.ts'
import { readHello, type Hello } from './client-hello.ts'

import { Contexts, type Context } from './contexts.ts'
import { peerOf } from './peer.ts'

interface PendingHandshake {
  handshake: Handshake
  context: Context
  timer: NodeJS.Timeout
  onSecure: (socket: TLSSocket) => void
}

/** A fatal alert, in the clear: internal_error. */
const CANT_SERVE = Buffer.from([21, 3, 3, 0, 2, 2, 80])

/** The same for a connection and for the TLS socket that Node wraps it in. */
function endsOf({ localAddress, localPort, remoteAddress, remotePort }: Socket): string {
  return `${localAddress} ${localPort} ${remoteAddress} ${remotePort}`
}

/** Calls back with the socket paused, and all that was read put back. */
function awaitHello(socket: Socket, done: (hello: Hello) => void): void {
  const chunks: Buffer[] = []
  let [length, needed] = [0, 1]
  socket.on('data', function onData(chunk: Buffer) {
    chunks.push(chunk)
    if ((length += chunk.length) < needed) return
    const bytes = Buffer.concat(chunks)
    const hello = readHello(bytes)
    if (hello.kind === 'partial') return void (needed = hello.needed)
    socket.off('data', onData).pause().unshift(bytes)
    done(hello)
  })
}

/**
 * Takes a worker's connections through their handshakes. It reads the SNI name first, since Node's
 * own callback can change the certificate alone, and not the versions or the check of clients.
 */
export class TlsAcceptor {
  private readonly contexts: Contexts
  private readonly pending = new Map<string, PendingHandshake>()

  constructor(private readonly worker: WorkerContext) {
    this.contexts = new Contexts(worker, (socket) => this.finish(socket))
  }

  admit(socket: Socket, onSecure: PendingHandshake['onSecure']): void {
    const { settings } = primaryAt(this.worker.table, connectionOf(socket))
    const limit = Math.min(settings.get(readLimits.handshake).first, settings.get(silenceLimit))
    const timer = setTimeout(() => socket.destroy(), limit)
    socket.allowHalfOpen = false
    socket.on('error', () => {}).on('close', () => clearTimeout(timer))
    awaitHello(socket, (hello) => {
      if (hello.kind === 'not-tls') return void socket.resume().end(bareResponse(400, PLAIN_ON_TLS))
      if (hello.kind !== 'hello') return void socket.destroy()
      const handshake = chooseHandshake(this.worker.table, connectionOf(socket), hello.serverName)
      const context = this.contexts.find(handshake)
      if (!context) return void socket.resume().end(CANT_SERVE)
      const [ends, entry] = [endsOf(socket), { handshake, context, timer, onSecure }]
      this.pending.set(ends, entry)
      socket.on('close', () => this.pending.get(ends) === entry && this.pending.delete(ends))
      context.server.emit('connection', socket)
    })
  }

  private finish(socket: TLSSocket): void {
    socket.on('error', () => socket.destroy())
    const entry = this.pending.get(endsOf(socket))
    if (!entry) return void socket.destroy()
    clearTimeout(entry.timer)
    const { serverName, vhostId, chosen, used } = entry.handshake
    const connection = connectionOf(socket)
    const client = peerOf(socket, entry.context, used.client)
    const fault = client ? client.fault : used.client.mode === 'require' ? 'it is missing' : null
    if (fault !== null && used.client.mode !== 'optional_no_ca') {
      this.worker.errorLog.add(
        `The certificate of the client ${connection.client} is refused: ${fault}.`,
      )
      return void socket.destroy()
    }
    const details = {
      time: Date.now(),
      protocol: socket.getProtocol() ?? '',
      cipher: socket.getCipher().name,
      resumed: socket.isSessionReused(),
      own: used.pairs.length > 1 ? (socket.getX509Certificate() ?? null) : entry.context.leaf,
      client,
    }
    connection.tls = { serverName, vhostId, chosen, used, details }
    entry.onSecure(socket)
  }
}
