import type { Exchange } from '../directives/exchange.ts'
import type { Decided, Decision } from './decision.ts'

const PREFIX = '/.well-known/acme-challenge/'

/** No directive has a say in this answer. Any other token is a path like every other. */
export function challengeAnswer(exchange: Exchange): Decided | undefined {
  const { uri, method, visit } = exchange
  if (!uri.startsWith(PREFIX)) return undefined
  const body = visit.environment.challengeProof(uri.slice(PREFIX.length))
  if (body === undefined || (method !== 'GET' && method !== 'HEAD')) return undefined
  exchange.trace?.(
    'map',
    'won',
    'A certificate order is waiting for this token, so its proof is sent ahead of every rule.',
  )
  const decision: Decision = {
    kind: 'page',
    vhostId: visit.server.vhost?.id ?? null,
    status: 200,
    headers: [
      ['Cache-Control', 'no-store'],
      ['Content-Length', String(body.length)],
      ['Content-Type', 'text/plain'],
    ],
    compress: null,
    body,
  }
  return { decision, exchange }
}
