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

const NAMES_NO_HEADER = /^(keep-alive|close)$/i

function tokens(list: string): string[] {
  return list.split(',').map((token) => token.trim().toLowerCase())
}

/** The headers that a `Connection` header marks as hop-by-hop, or null for none. */
function namedBy(connection: string | undefined): string[] | null {
  return connection === undefined || NAMES_NO_HEADER.test(connection) ? null : tokens(connection)
}

/** Names in lower case, each followed by its value, as undici takes them at least cost. */
export type FlatHeaders = string[]

function indexOf(headers: FlatHeaders, name: string): number {
  for (let at = 0; at < headers.length; at += 2) if (headers[at] === name) return at
  return -1
}

/** Adds or replaces a header, or with null removes it. */
export function putHeader(headers: FlatHeaders, name: string, value: string | null): void {
  const at = indexOf(headers, name)
  if (at >= 0) headers.splice(at, 2)
  if (value !== null) headers.push(name, value)
}

/** The headers for the upstream. `received` is what the client sent. */
export function headersToSend(
  { requestHeaders, forward, route }: DecisionOf<'proxy'>,
  received: RequestHeaders,
): FlatHeaders {
  const named = namedBy(received.connection)
  const headers: FlatHeaders = []
  for (const name in requestHeaders) {
    const value = requestHeaders[name]
    if (value === undefined || HOP_BY_HOP.has(name) || OWN.has(name) || name[0] === ':') continue
    // A client can withdraw its own headers through Connection, but none that the config set.
    if (!named?.includes(name) || value !== received[name]) headers.push(name, value)
  }
  const { host, appended, dropsVia } = route.headers
  for (const [name, value] of appended) {
    const at = indexOf(headers, name)
    if (at < 0) headers.push(name, value)
    else headers[at + 1] = `${headers[at + 1]}, ${value}`
  }
  if (dropsVia) putHeader(headers, 'via', null)
  if (host !== null) headers.push('host', host)
  const length = received['content-length']
  if (length !== undefined) headers.push('content-length', length)
  headers.push(HOPS_HEADER, withThisHop(received, forward))
  return headers
}

/** An upstream's end-to-end headers, from its raw names and values. */
export function headersReceived(raw: readonly (Buffer | string)[]): HeaderList {
  const all: HeaderList = []
  let named: string[] = []
  for (let at = 0; at < raw.length; at += 2) {
    const name = raw[at]?.toString('latin1') ?? ''
    const lower = name.toLowerCase()
    if (lower !== 'connection' && HOP_BY_HOP.has(lower)) continue
    const value = raw[at + 1]?.toString('latin1') ?? ''
    if (lower === 'connection') named = named.concat(namedBy(value) ?? [])
    else all.push([name, value])
  }
  return named.length === 0 ? all : all.filter(([name]) => !named.includes(name.toLowerCase()))
}

/** The protocol that an upstream's 101 names. */
export function upgradeReceived(raw: readonly (Buffer | string)[]): string {
  const at = raw.findIndex((part, index) => index % 2 === 0 && /^upgrade$/i.test(part.toString()))
  return at < 0 ? '' : (raw[at + 1]?.toString('latin1') ?? '')
}

/** Whether the protocol that an upstream switched to is among those that the client offered. */
export function wasOffered(protocol: string, offered: string | null): boolean {
  return offered !== null && tokens(offered).includes(protocol.trim().toLowerCase())
}
