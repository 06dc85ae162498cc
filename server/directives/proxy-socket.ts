import { toBytes } from './bytes.ts'
import type { Exchange } from './exchange.ts'
import { stop, type Stop } from './family.ts'

/** The system cuts a longer path off in silence, and so would connect to another than this one. */
const LONGEST_PATH = process.platform === 'linux' ? 107 : 103

/** Keeps a site from the control socket, by whatever path or link a rule comes to it. */
export function refuseSocket({ visit }: Exchange, socket: string | null): Stop | undefined {
  if (socket === null) return undefined
  const path = toBytes(socket)
  if (path.length > LONGEST_PATH) return stop(503, `${path} is too long for a socket's path.`)
  const barred = visit.files.stat(socket) === 'forbidden'
  return barred ? stop(503, `The socket ${path} is out of the server's reach.`) : undefined
}
