import type { ServerResponse } from 'node:http'
import type { Exchange } from '../../directives/exchange.ts'
import { idleLimit, keepsAlive, mostKeepAlives } from '../../directives/limits/connections.ts'
import type { Settings } from '../../directives/settings.ts'
import type { Connection } from '../http/connection.ts'
import { announceKeepAlive } from '../node-internals.ts'

/** The terms on which a response leaves its connection open. */
export interface KeepAlive {
  /** Those of the server that answers. */
  settings: Settings
  /** The connection ends with any response after this many. */
  most: number
}

const terms = new WeakMap<Settings, KeepAlive>()

export function keepAliveOf(exchange: Exchange): KeepAlive {
  const { settings } = exchange.visit.server
  if (exchange.env('nokeepalive') !== undefined) return { settings, most: 0 }
  let known = terms.get(settings)
  if (!known) {
    known = { settings, most: settings.get(keepsAlive) ? settings.get(mostKeepAlives) : 0 }
    terms.set(settings, known)
  }
  return known
}

export function settleKeepAlive(
  { connection, response }: { connection: Connection; response: ServerResponse },
  { settings, most }: KeepAlive,
): void {
  connection.served = settings
  if (connection.requests - connection.waiting > most) response.shouldKeepAlive = false
  announceKeepAlive(response, settings.get(idleLimit))
}
