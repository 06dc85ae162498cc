import type { RequestHeaders } from '../../directives/request.ts'
import type { HeaderList } from '../../routing/decision.ts'
import type { DecisionOf } from '../delivery.ts'
import { HOPS_HEADER, withThisHop } from './hops.ts'

const HOP_BY_HOP = new Set([
  'connection',
  'keep-alive',
  'proxy-authenticate',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
])

/** This server sets these itself, whatever the client or the config says. */
const OWN = new Set(['content-length', 'expect', HOPS_HEADER])

function tokens(list: string | undefined): string[] {
  return list?.split(',').map((token) => token.trim().toLowerCase()) ?? []
}

/** The headers for the upstream, as name, value, name, value. `received` is what the client sent. */
export function headersToSend(decision: DecisionOf<'proxy'>, received: RequestHeaders): string[] {
  const named = tokens(received.connection)
  const headers = [HOPS_HEADER, withThisHop(received, decision.forward)]
  for (const [name, value] of Object.entries(decision.requestHeaders)) {
    if (value === undefined || HOP_BY_HOP.has(name) || OWN.has(name)) continue
    // A client can withdraw its own headers through Connection, but none that this server set.
    if (name !== 'host' && named.includes(name) && value === received[name]) continue
    headers.push(name, value)
  }
  const length = received['content-length']
  if (length !== undefined) headers.push('content-length', length)
  return headers
}

/** An upstream's end-to-end headers, from its raw names and values. */
export function headersReceived(raw: readonly (Buffer | string)[]): HeaderList {
  const all: HeaderList = []
  const named: string[] = []
  for (let at = 0; at < raw.length; at += 2) {
    const name = raw[at]?.toString('latin1') ?? ''
    const value = raw[at + 1]?.toString('latin1') ?? ''
    const lower = name.toLowerCase()
    if (lower === 'connection') named.push(...tokens(value))
    if (!HOP_BY_HOP.has(lower)) all.push([name, value])
  }
  return all.filter(([name]) => !named.includes(name.toLowerCase()))
}

/** Node mangles the bytes of a `Content-Disposition` that follows `Content-Length`. */
export function withLengthLast(headers: HeaderList): HeaderList {
  const at = headers.findIndex(([name]) => name.toLowerCase() === 'content-length')
  return at < 0 ? headers : [...headers.toSpliced(at, 1), ...headers.slice(at, at + 1)]
}
