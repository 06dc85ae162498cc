import { createServer } from 'node:net'
import { formatAddress, listenerCovers, parseListenAddress } from '../model/address.ts'
import type { ListenAddress } from '../model/address.ts'
import { errorCode } from '../model/error-code.ts'
import { bind } from '../worker/listeners/bind.ts'
import { ADMIN_PORT } from './workers/listen-error.ts'

export function overlapsAny(socket: ListenAddress, others: ListenAddress[]): boolean {
  return others.some((other) => listenerCovers(socket, other) || listenerCovers(other, socket))
}

/** The system's code if a socket can't be opened. `admin` is the dashboard's, open or not. */
export async function obstacleTo(
  socket: ListenAddress,
  admin?: ListenAddress | null,
): Promise<string | null> {
  const reserved = admin && parseListenAddress(formatAddress(admin))
  if (reserved && overlapsAny(socket, [reserved])) return ADMIN_PORT
  const server = createServer((connection) => connection.destroy())
  try {
    await bind(server, socket)
    server.close()
    return null
  } catch (error) {
    return errorCode(error)
  }
}
