import type { ServerResponse } from 'node:http'
import type { Socket } from 'node:net'
import type { TlsSession } from '../../directives/tls/session.ts'
import { canonicalIp } from '../../model/address.ts'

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
  /** Pipelined requests that wait for their turn. */
  waiting: number
  /** Set once Node's parser has given up on the connection. */
  unparsable: boolean
  /** The bytes sent that the access log has accounted for. */
  logged: number
}

const connections = new WeakMap<Socket, Connection>()

export function connectionOf(socket: Socket): Connection {
  const known = connections.get(socket)
  if (known) return known
  const connection: Connection = {
    socket,
    ip: socketIp(socket.localAddress),
    port: socket.localPort ?? 0,
    client: socketIp(socket.remoteAddress),
    clientPort: socket.remotePort ?? 0,
    tls: null,
    latest: null,
    waiting: 0,
    unparsable: false,
    logged: 0,
  }
  connections.set(socket, connection)
  return connection
}

/** Empty for a connection that was reset before it was asked. */
function socketIp(address = ''): string {
  if (!address.includes(':')) return address
  if (address.startsWith('::ffff:') && address.includes('.')) return address.slice(7)
  return canonicalIp(address.replace(/%.*/, '')) ?? ''
}
