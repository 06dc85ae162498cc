import type { Server, ServerResponse } from 'node:http'
import { Server as NetServer, type Socket } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'

/** How long a keep-alive client gets to send the request that is answered with a close. */
const IDLE_GRACE_MS = 1000
const LIMIT_MS = { handOver: 30_000, shutdown: 10_000 }

const isEventStream = (response: ServerResponse) =>
  String(response.getHeader('Content-Type')).startsWith('text/event-stream')

/** Gives a way to close a server once its requests are answered. Streams of events are cut. */
export function drainable(server: Server): (isHandOver: boolean) => Promise<void> {
  const connections = new Set<Socket>()
  const unanswered = new Set<ServerResponse>()
  let isDraining = false
  server.on('connection', (socket: Socket) => {
    connections.add(socket.on('close', () => connections.delete(socket)))
  })
  server.prependListener('request', (_, response: ServerResponse) => {
    unanswered.add(response.on('close', () => unanswered.delete(response)))
    if (isDraining) response.shouldKeepAlive = false
  })
  return async (isHandOver) => {
    isDraining = true
    // http.Server's own close would cut keep-alive connections whose next request is on its way.
    NetServer.prototype.close.call(server)
    for (const response of unanswered) response.shouldKeepAlive = false
    const began = performance.now()
    for (let waited = 0; waited < LIMIT_MS[isHandOver ? 'handOver' : 'shutdown'];) {
      for (const response of unanswered) if (isEventStream(response)) response.destroy()
      const mayAsk = isHandOver && connections.size > 0 && waited < IDLE_GRACE_MS
      if (unanswered.size === 0 && !mayAsk) break
      await sleep(10)
      waited = performance.now() - began
    }
    for (const socket of connections) socket.destroy()
    server.close()
  }
}
