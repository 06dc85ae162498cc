import { bracketed, canonicalIp, parsePort, splitHostPort } from '../model/address.ts'
import { parseHost, toAsciiName } from '../model/host-name.ts'
import type { PreviewRequest } from '../model/preview.ts'

export { schemeOf } from '../routing/tls/handshake.ts'

export type Scheme = 'http' | 'https'

export interface WebUrl {
  scheme: Scheme
  /** What a client would send as `Host`. */
  authority: string
  /** The host in lower case, with no port or final dot. */
  name: string
  /** Set if the host is an IP. */
  ip: string | null
  port: number
  target: string
}

const DEFAULT_PORTS = { http: 80, https: 443 }

/** Unlike `URL`, this leaves dot segments alone, so that a trace shows what the server does with them. */
export function parseWebUrl(text: string): WebUrl | null {
  const parts = /^(?:([a-z][a-z\d+.-]*):\/\/)?(?:[^/?#]*@)?([^/?#\s]+)([/?][^#]*)?(?:#.*)?$/is.exec(
    text.trim(),
  )
  const scheme = parts?.[1]?.toLowerCase() ?? 'http'
  if (!parts || (scheme !== 'http' && scheme !== 'https')) return null
  const authority = toAsciiName(parts[2] ?? '')
  const { host, port: portText } = splitHostPort(authority)
  const port = portText === null ? DEFAULT_PORTS[scheme] : parsePort(portText)
  if (port === null || host === '') return null
  const target = percentEncode(parts[3] ?? '', /[^!-~]/gu).replace(/^(?!\/)/, '/')
  const name = host.toLowerCase().replace(/\.$/, '')
  const ip = /^[\d[]/.test(host) ? canonicalIp(host) : null
  return { scheme, authority, name, ip, port, target }
}

export function authorityOf(scheme: Scheme, host: string, port: number): string {
  return port === DEFAULT_PORTS[scheme] ? host : `${host}:${port}`
}

export function originOf(scheme: Scheme, host: string, port: number): string {
  return `${scheme}://${authorityOf(scheme, host, port)}`
}

/** The URL that a person would type for a request. */
export function urlOf({ ip, port, host, target }: PreviewRequest, scheme: Scheme): string {
  if (/^https?:\/\//i.test(target)) return target
  const name = parseHost(host ?? '')?.name ?? bracketed(ip)
  return originOf(scheme, name, port) + (target.startsWith('/') ? target : '/')
}

/** A decoded path, as a config or the disk spells it, made fit to be a request's target. */
export function encodePath(path: string): string {
  return percentEncode(path, /[^\w!$&'()*+,./:;=@~-]/gu)
}

export function percentEncode(text: string, unsafe: RegExp): string {
  return text.replace(unsafe, (character) =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&'),
  )
}
