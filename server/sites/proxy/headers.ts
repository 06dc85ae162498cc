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
const OWN = new Set(['content-length', 'expect', 'host', HOPS_HEADER])

function tokens(list: string | undefined): string[] {
  return list?.split(',').map((token) => token.trim().toLowerCase()) ?? []
}

/** The headers for the upstream, whose `Host` is its own name. `received` is what the client sent. */
export function headersToSend(
  { requestHeaders, forward, exchange }: DecisionOf<'proxy'>,
  received: RequestHeaders,
): Map<string, string> {
  const named = tokens(received.connection)
  const headers = new Map([[HOPS_HEADER, withThisHop(received, forward)]])
  const append = (name: string, value: string | null | undefined) => {
    if (value === null || value === undefined) return
    const earlier = headers.get(name)
    headers.set(name, earlier === undefined ? value : `${earlier}, ${value}`)
  }

  for (const [name, value] of Object.entries(requestHeaders)) {
    // A client can withdraw its own headers through Connection, but none that the config set.
    const withdrawn = named.includes(name) && value === received[name]
    if (!withdrawn && !HOP_BY_HOP.has(name) && !OWN.has(name)) append(name, value)
  }
  append('content-length', received['content-length'])
  if (!forward) {
    append('x-forwarded-for', exchange.visit.client)
    append('x-forwarded-host', requestHeaders.host)
    append('x-forwarded-server', exchange.visit.server.name)
  }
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
