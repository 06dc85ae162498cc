import type { Exchange } from '../../directives/exchange.ts'
import { MAIN_SERVER } from '../../protocol/traffic.ts'
import type { Transaction } from '../transaction.ts'

/** A request whose response has ended, whole or not. */
export interface Finished {
  transaction: Transaction
  status: number
  /** When it arrived, in milliseconds since 1970. */
  began: number
  milliseconds: number
  /** The bytes of the response, with its headers. */
  sent: number
}

/** nginx's status for a client that left before any answer. Apache has none. */
export const CLIENT_LEFT = 499

export function vhostIdOf(transaction: Transaction | undefined): string {
  return transaction?.repeated?.vhostId ?? transaction?.decision?.vhostId ?? MAIN_SERVER
}

/** The name of the server that answered: `%v`. */
export function serverName({ exchange, worker, request }: Transaction): string {
  return exchange?.visit.server.spelling ?? worker.table.mainName ?? request.ip
}

/** The peer, or the client that a trusted proxy vouches for. */
export function clientOf({ exchange, request }: Transaction): string {
  return exchange?.visit.client ?? request.client
}

/** A user stays signed in across internal redirects. */
export function userOf(exchange: Exchange | null | undefined): string | null {
  return exchange ? (exchange.user ?? userOf(exchange.previous)) : null
}

export function requestLine({ request, incoming }: Transaction): string {
  if (request.target === '') return '-'
  return `${request.method} ${request.target} HTTP/${incoming.httpVersion}`
}
