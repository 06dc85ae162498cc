import type { Socket } from 'node:net'

interface Internals {
  _handle?: { getpeername?: (address: object) => number } | null
}

/** Whether the kernel has seen the connection reset. `remoteAddress` asks it only once. */
export function isPeerGone(socket: Socket): boolean {
  return ((socket as Internals)._handle?.getpeername?.({}) ?? 0) < 0
}
