import { ServerResponse, type IncomingMessage } from 'node:http'
import type { Socket } from 'node:net'
import type { Settings } from '../../directives/settings.ts'
import type { TlsSession } from '../../directives/tls/session.ts'
import { canonicalIp } from '../../model/address.ts'
import type { SpentBuffers } from '../spent-buffers.ts'

/** What a connection has received. */
export interface Intake {
  /** The bytes of the last request, with its headers. */
  received: number
  /** How many requests came before it. */
  earlier: number
  total: number
}

/** What is worked out once for a client's connection, and what its requests leave for the next. */
export interface Connection {
  socket: Socket
  ip: string
  port: number
  client: string
  clientPort: number
  tls: TlsSession | null
  /** The response to the last request that was parsed. */
  latest: ServerResponse | null
  /** The settings of the server that answered last. */
  served: Settings | null
  requests: number
  /** Pipelined requests that wait for their turn. */
  waiting: number
  /** Set once Node's parser has given up on the connection. */
  unparsable: boolean
  /** Set while the end of an overlong line is awaited. */
  overflow: { read(bytes: Buffer): number | undefined } | null
  /** Set once Node's parser has let go of it, for CONNECT or an upgrade. */
  takenOver: boolean
  /** The bytes sent that the access log has accounted for. */
  logged: number
  /** Null until a log asks for the size of a request. */
  intake: Intake | null
  /** Its worker's, from the first request on, for the bodies that arrive. */
  spent: SpentBuffers | null
}

const CONNECTION = Symbol('connection')

/** It lives on the socket, and ends with it. */
export function connectionOf(socket: Socket & { [CONNECTION]?: Connection }): Connection {
  const known = socket[CONNECTION]
  if (known) return known
  const connection: Connection = {
    socket,
    ip: socketIp(socket.localAddress),
    port: socket.localPort ?? 0,
    client: socketIp(socket.remoteAddress),
    clientPort: socket.remotePort ?? 0,
    tls: null,
    latest: null,
    served: null,
    requests: 0,
    waiting: 0,
    unparsable: false,
    overflow: null,
    takenOver: false,
    logged: 0,
    intake: null,
    spent: null,
  }
  socket[CONNECTION] = connection
  return connection
}

/** Empty for a connection that was reset before it was asked. */
function socketIp(address = ''): string {
  if (!address.includes(':')) return address
  if (address.startsWith('::ffff:') && address.includes('.')) return address.slice(7)
  return canonicalIp(address.replace(/%.*/, '')) ?? ''
}

/** With a `refusal`, the request couldn't be read, and gets that status whatever the config. */
export type RequestHandler = (
  incoming: IncomingMessage,
  response: ServerResponse,
  refusal?: number,
) => void

/** A response to a request that Node made none for. The connection ends with it. */
export function lastResponse(incoming: IncomingMessage): ServerResponse {
  const { socket } = incoming
  const response = new ServerResponse(incoming)
  response.shouldKeepAlive = false
  response.assignSocket(socket)
  socket.on('drain', () => response.emit('drain'))
  response.on('finish', () => socket.destroySoon())
  return response
}
