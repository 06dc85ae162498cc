import type { Exchange } from '../../directives/exchange.ts'
import { idleLimit, keepsAlive, mostKeepAlives } from '../../directives/limits/connections.ts'
import type { Delivery } from '../delivery.ts'

/** Settles whether the connection outlives this response, by the server that answers it. */
export function settleKeepAlive({ connection, response }: Delivery, exchange: Exchange): void {
  const { settings } = exchange.visit.server
  connection.served = settings
  const isSpent = connection.requests - connection.waiting > settings.get(mostKeepAlives)
  if (isSpent || !settings.get(keepsAlive) || exchange.env('nokeepalive') !== undefined) {
    response.shouldKeepAlive = false
  }
  // Node announces this in `Keep-Alive`, and has no public way to set it for one response.
  ;(response as { _keepAliveTimeout?: number })._keepAliveTimeout = settings.get(idleLimit)
}
