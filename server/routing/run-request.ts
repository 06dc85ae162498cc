import { planCache } from '../directives/cache/plan.ts'
import { Pending, RequestFault } from '../directives/errors.ts'
import type { Exchange } from '../directives/exchange.ts'
import type { Reply } from '../directives/family.ts'
import { refuseSockets } from '../directives/proxy-socket.ts'
import { stop, type Stop } from '../directives/stop.ts'
import { mostInternalRedirects } from '../directives/url-path.ts'
import type { Decided, Decision } from './decision.ts'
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

function decisionOn(
  exchange: Exchange,
  reply: Exclude<Reply, { kind: 'internal' }>,
): Decision | Stop {
  const vhostId = exchange.visit.server.vhost?.id ?? null
  switch (reply.kind) {
    case 'stop':
      return reply
    case 'file':
      return refuseKey(exchange, reply.info) ?? fileResponse(exchange, reply.info)
    case 'page':
      return pageResponse(exchange, reply.body)
    case 'listing':
      return listingResponse(exchange)
    case 'script':
      return { ...reply, vhostId }
    case 'proxy':
      return {
        kind: 'proxy',
        upstream: reply.upstream,
        route: reply.route,
        cache: planCache(exchange, reply.upstream, reply.route),
        vhostId,
        forward: exchange.proxy === 'forward',
        requestHeaders: { ...exchange.headersIn },
      }
  }
}

/** Runs a request and its internal redirects, to a decision or to the exchange that was stopped. */
export function run(start: Exchange): Decided | { exchange: Exchange; answer: Stop } {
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
    const result = decisionOn(exchange, refuseSockets(exchange, reply) ?? reply)
    return result.kind === 'stop' ? { exchange, answer: result } : { decision: result, exchange }
  } catch (error) {
    return { exchange, answer: fault(error) }
  }
}
