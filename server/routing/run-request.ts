import { planCache } from '../directives/cache/plan.ts'
import { Pending, RequestFault } from '../directives/errors.ts'
import type { Exchange } from '../directives/exchange.ts'
import { stop, type Stop } from '../directives/family.ts'
import { refuseSockets } from '../directives/proxy-socket.ts'
import { mostInternalRedirects } from '../directives/url-path.ts'
import type { Decision } from './decision.ts'
import { runPhases } from './phases.ts'
import { fileResponse, pageResponse, listingResponse } from './responses.ts'
import { refuseKey } from './tls/key-guard.ts'

export function fault(error: unknown): Stop {
  if (error instanceof Pending) throw error
  return stop(
    500,
    error instanceof RequestFault ? error.message : `Deciding failed: ${String(error)}`,
  )
}

export function tooManyRedirects(exchange: Exchange): boolean {
  let count = 0
  for (let before = exchange.previous; before; before = before.previous) count++
  return count >= exchange.settings.get(mostInternalRedirects)
}

/** Runs a request and its internal redirects, to a decision or to the exchange that was stopped. */
export function run(
  start: Exchange,
): Decision | { kind: 'stopped'; exchange: Exchange; answer: Stop } {
  let exchange = start
  try {
    let reply = runPhases(exchange)
    while (reply.kind === 'internal') {
      if (tooManyRedirects(exchange)) {
        throw new RequestFault(`The internal redirects don't end. The last was to ${reply.target}.`)
      }
      exchange.trace?.('rewrite', 'note', `The request starts over as ${reply.target}.`)
      exchange = exchange.redirected(reply.target)
      reply = runPhases(exchange)
    }
    reply = refuseSockets(exchange, reply) ?? reply
    if (reply.kind === 'page') return pageResponse(exchange, reply.body)
    if (reply.kind === 'listing') return listingResponse(exchange)
    if (reply.kind === 'script') return { ...reply, vhost: exchange.visit.server.vhost, exchange }
    if (reply.kind === 'proxy') {
      const { visit, proxy, headersIn: requestHeaders } = exchange
      return {
        kind: 'proxy',
        upstream: reply.upstream,
        route: reply.route,
        cache: planCache(exchange, reply.upstream, reply.route),
        vhost: visit.server.vhost,
        exchange,
        forward: proxy === 'forward',
        requestHeaders,
      }
    }
    const result =
      reply.kind === 'file'
        ? (refuseKey(exchange, reply.info) ?? fileResponse(exchange, reply.info))
        : reply
    return result.kind === 'stop' ? { kind: 'stopped', exchange, answer: result } : result
  } catch (error) {
    return { kind: 'stopped', exchange, answer: fault(error) }
  }
}
