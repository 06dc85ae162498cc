import { formatAddress, listenerCovers, parseListenAddress } from '../model/address.ts'
import type { ListenAddress } from '../model/address.ts'
import { bindSocket } from '../worker/node-internals.ts'
import { ADMIN_PORT } from './workers/listen-error.ts'

export function overlapsAny(socket: ListenAddress, others: ListenAddress[]): boolean {
  return others.some((other) => listenerCovers(socket, other) || listenerCovers(other, socket))
}

/** `admin` is the dashboard's socket, open or not. */
export function isDashboards(socket: ListenAddress, admin?: ListenAddress | null): boolean {
  const reserved = admin && parseListenAddress(formatAddress(admin))
  return reserved ? overlapsAny(socket, [reserved]) : false
}

/** The system's code if a socket can't be opened. */
export async function obstacleTo(
  socket: ListenAddress,
  admin?: ListenAddress | null,
): Promise<string | null> {
  if (isDashboards(socket, admin)) return ADMIN_PORT
  const handle = bindSocket(socket)
  if (typeof handle === 'string') return handle
  handle.close()
  return null
}
