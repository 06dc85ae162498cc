import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import { connectionOf } from './connection.ts'
import { Incoming } from './incoming.ts'
import { lastResponse } from './last-response.ts'
import { onClientError } from './unparsable.ts'

export type RequestHandler = (incoming: IncomingMessage, response: ServerResponse) => void

/** Longer than the wait for an upstream, so that a client hears of a silent one. */
export const SILENCE_LIMIT_MS = 330_000
const MOST_PIPELINED = 1024

/** A server that hands every request to `handle`, one at a time on each connection. */
export function createHttpServer(handle: RequestHandler): Server {
  const inTurn: RequestHandler = (incoming, response) => {
    const connection = connectionOf(incoming.socket)
    connection.latest = response
    if (response.socket) return handle(incoming, response)
    // Node never closes a response that is queued behind another, so a file opened for it could leak.
    if (++connection.waiting > MOST_PIPELINED) return void connection.socket.destroy()
    response.once('socket', () =>
      setImmediate(() => {
        connection.waiting--
        handle(incoming, response)
      }),
    )
  }

  const server = createServer({
    IncomingMessage: Incoming,
    // The engine answers a missing Host, and a repeated one, which it sees joined by a comma.
    requireHostHeader: false,
    joinDuplicateHeaders: true,
    insecureHTTPParser: false,
    // Less than one read, so that an overflow can show whether the target caused it.
    maxHeaderSize: 60 * 1024,
    headersTimeout: 40_000,
    // An upload may take any time while it makes progress.
    requestTimeout: 0,
    connectionsCheckingInterval: 5000,
    keepAliveTimeout: 5000,
  })
  server.timeout = SILENCE_LIMIT_MS
  // Node drops the headers past this count in silence, a Content-Length among them.
  server.maxHeadersCount = 0
  // A client may close its sending side and still read the answer, as `nc` does.
  Object.assign(server, { httpAllowHalfOpen: true })

  server.on('request', inTurn)
  // Only a decision that needs the body asks the client to send it.
  server.on('checkContinue', inTurn)
  server.on('clientError', (error, socket) => onClientError(error, socket, handle))
  const takeOver = (incoming: IncomingMessage, _: unknown, unread: Buffer) => {
    const { socket, latest } = connectionOf(incoming.socket)
    socket.on('error', () => {}).on('timeout', () => socket.destroy())
    if (unread.length > 0) socket.unshift(unread)
    const answer = () => {
      // The response before this one may have left the short keep-alive timeout running.
      socket.setTimeout(SILENCE_LIMIT_MS)
      handle(incoming, lastResponse(incoming))
    }
    if (!latest || latest.closed) answer()
    else latest.once('close', () => socket.writable && answer())
  }
  server.on('connect', takeOver).on('upgrade', takeOver)
  return server
}
