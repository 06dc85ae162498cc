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

/** The headers for the upstream. `received` is what the client sent. */
export function headersToSend(
  { requestHeaders, forward, route }: DecisionOf<'proxy'>,
  received: RequestHeaders,
): Map<string, string> {
  const named = tokens(received.connection)
  const headers = new Map<string, string>()
  for (const name in requestHeaders) {
    const value = requestHeaders[name]
    if (value === undefined || HOP_BY_HOP.has(name) || OWN.has(name) || name[0] === ':') continue
    // A client can withdraw its own headers through Connection, but none that the config set.
    if (!named.includes(name) || value !== received[name]) headers.set(name, value)
  }
  const { host, appended, dropsVia } = route.headers
  for (const [name, value] of appended) {
    const earlier = headers.get(name)
    headers.set(name, earlier === undefined ? value : `${earlier}, ${value}`)
  }
  if (dropsVia) headers.delete('via')
  if (host !== null) headers.set('host', host)
  const length = received['content-length']
  if (length !== undefined) headers.set('content-length', length)
  return headers.set(HOPS_HEADER, withThisHop(received, forward))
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
  if (named.every((name) => name === 'keep-alive' || name === 'close')) return all
  return all.filter(([name]) => !named.includes(name.toLowerCase()))
}

/** The protocol that an upstream's 101 names. */
export function upgradeReceived(raw: readonly (Buffer | string)[]): string {
  const at = raw.findIndex((part, index) => index % 2 === 0 && /^upgrade$/i.test(part.toString()))
  return at < 0 ? '' : (raw[at + 1]?.toString('latin1') ?? '')
}

/** Whether the protocol that an upstream switched to is among those that the client offered. */
export function wasOffered(protocol: string, offered: string | null): boolean {
  return tokens(offered ?? undefined).includes(protocol.trim().toLowerCase())
}
