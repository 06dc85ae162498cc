import { leaveToChance } from '../directives/chance.ts'
import type { Exchange } from '../directives/exchange.ts'
import type { Decision } from './decision.ts'

const PREFIX = '/.well-known/acme-challenge/'

/** The proof for each HTTP-01 token that an authority is about to ask this server for. */
let pending = new Map<string, string>()

/** The control process and each of its workers call this, so that the preview agrees with them. */
export function setPendingChallenges(proofs: [token: string, proof: string][]): void {
  pending = new Map(proofs)
}

/** No directive has a say in this answer. Any other token is a path like every other. */
export function challengeAnswer(exchange: Exchange): Decision | undefined {
  const { uri, method, visit } = exchange
  if (!uri.startsWith(PREFIX)) return undefined
  // An order may begin or end at any moment.
  leaveToChance()
  const body = pending.get(uri.slice(PREFIX.length))
  if (body === undefined || (method !== 'GET' && method !== 'HEAD')) return undefined
  exchange.trace?.(
    'map',
    'won',
    'A certificate order is waiting for this token, so its proof is sent ahead of every rule.',
  )
  return {
    kind: 'page',
    vhost: visit.server.vhost,
    exchange,
    status: 200,
    headers: [
      ['Cache-Control', 'no-store'],
      ['Content-Length', String(body.length)],
      ['Content-Type', 'text/plain'],
    ],
    compress: null,
    body,
  }
}
