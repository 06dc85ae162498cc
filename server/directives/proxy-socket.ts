import { toBytes } from './bytes.ts'
import type { Exchange } from './exchange.ts'
import type { Reply } from './family.ts'
import type { Upstream } from './proxy/upstream.ts'
import { stop, type Stop } from './stop.ts'

/** The system cuts a longer path off in silence, and so would connect to another than this one. */
const LONGEST_PATH = process.platform === 'linux' ? 107 : 103

function upstreamsOf(reply: Extract<Reply, { kind: 'proxy' | 'script' }>): readonly Upstream[] {
  if (reply.kind === 'script') return reply.runner.kind === 'fastcgi' ? [reply.runner.server] : []
  const { to } = reply.route
  return to.kind === 'server' ? [to.upstream] : to.balancer.members
}

/** Keeps every site from the control socket, by whatever path or link a rule comes to it. */
export function refuseSockets({ visit }: Exchange, reply: Reply): Stop | undefined {
  if (reply.kind !== 'proxy' && reply.kind !== 'script') return undefined
  for (const { at } of upstreamsOf(reply)) {
    if (at.socket === null) continue
    const path = toBytes(at.socket)
    if (path.length > LONGEST_PATH) return stop(503, `${path} is too long for a socket's path.`)
    if (visit.environment.files.stat(at.socket) === 'forbidden') {
      return stop(503, `The socket ${path} is out of the server's reach.`)
    }
  }
  return undefined
}
