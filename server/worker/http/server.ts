import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import { allowHalfOpen } from '../node-internals.ts'
import { batched } from '../scheduling.ts'
import { connectionOf, lastResponse, type RequestHandler } from './connection.ts'
import { hasBody, Incoming } from './incoming.ts'
import { onClientError } from './unparsable.ts'

const MOST_PIPELINED = 1024
/** For a connection that Node's parser has let go of. A tunnel sets its own. */
const TAKEN_OVER_SILENCE_MS = 330_000

/**
 * A server that hands every request to `handle`, one at a time on each connection. It has no time
 * limits of its own: see `Http1Clock`.
 */
export function createHttpServer(handle: RequestHandler): Server {
  // Any change on the disk that was reported meanwhile is heard first, too.
  const handleSoon = batched((response: ServerResponse) => handle(response.req, response))
  const inTurn = (incoming: IncomingMessage, response: ServerResponse) => {
    const connection = connectionOf(incoming.socket)
    connection.latest = response
    connection.requests++
    if (response.socket && hasBody(incoming)) return handle(incoming, response)
    if (response.socket) return handleSoon(response)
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
    headersTimeout: 0,
    requestTimeout: 0,
    keepAliveTimeout: 0,
  })
  // Node drops the headers past this count in silence, a Content-Length among them.
  server.maxHeadersCount = 0
  allowHalfOpen(server)

  server.on('request', inTurn)
  // Only a decision that needs the body asks the client to send it.
  server.on('checkContinue', inTurn)
  server.on('checkExpectation', inTurn)
  server.on('clientError', (error, socket) => onClientError(error, socket, handle))
  const takeOver = (incoming: IncomingMessage, _: unknown, unread: Buffer) => {
    const connection = connectionOf(incoming.socket)
    const { socket, latest } = connection
    connection.takenOver = true
    socket.on('error', () => {}).on('timeout', () => socket.destroy())
    socket.setTimeout(TAKEN_OVER_SILENCE_MS)
    if (unread.length > 0) socket.unshift(unread)
    const answer = () => handle(incoming, lastResponse(incoming))
    if (!latest || latest.closed) answer()
    else latest.once('close', () => socket.writable && answer())
  }
  server.on('connect', takeOver).on('upgrade', takeOver)
  return server
}
