import { canonicalIp, parsePort, splitHostPort } from './address.ts'

export interface HostAndPort {
  /** Lower case, with no final dot. IPv6 keeps its brackets. */
  name: string
  port: number | null
}

const PLAIN_NAME = /^[a-z][a-z0-9-]*(?:\.[a-z][a-z0-9-]*)*$/

/** Reads a `Host` header or a URL's authority, or returns null where Apache answers 400. */
export function parseHost(text: string): HostAndPort | null {
  if (PLAIN_NAME.test(text)) return { name: text, port: null }
  const parts = splitHostPort(text.toLowerCase())
  const port = parts.port === null ? null : parsePort(parts.port.replace(/^0+/, ''))
  if (parts.port !== null && port === null) return null
  if (parts.host.startsWith('[')) {
    const valid = /^\[[0-9a-f.]*:[0-9a-f:.]+\]$/.test(parts.host) && canonicalIp(parts.host)
    return valid ? { name: parts.host, port } : null
  }
  const name = parts.host.replace(/\.$/, '')
  if (!/^[a-z0-9_.-]+$/.test(name) || parts.host.includes('..')) return null
  if (/^[\d.]+$/.test(name)) {
    return /^(?:(?:0|[1-9]\d*)\.){3}(?:0|[1-9]\d*)$/.test(name) ? { name, port } : null
  }
  // A top-level domain starts with a letter.
  return /\.[^a-z.][^.]*$/.test(name) ? null : { name, port }
}

export interface ServerName extends HostAndPort {
  scheme: string | null
}

/** Takes apart `[scheme://]name[:port]`, the argument of `ServerName`. */
export function parseServerName(text: string): ServerName {
  const [, scheme, rest = ''] = /^(?:([a-z][a-z0-9+.-]*):\/\/)?(.*)$/is.exec(text) ?? []
  const { host, port } = splitHostPort(rest)
  return {
    scheme: scheme?.toLowerCase() ?? null,
    name: host.toLowerCase(),
    port: parsePort(port ?? ''),
  }
}

/** Whether it has a path, a comma or a port, which no request's host name can have. */
export function isImpossibleAlias(alias: string): boolean {
  return /[/,]|^[^[:]*:\d*$/.test(alias)
}

/** The host name in what someone pasted, such as a URL or a list. */
export function nameIn(text: string): string {
  return /^(?:\w+:\/\/)?([^/,:]*)/.exec(text)?.[1] ?? ''
}

export function isWildcard(name: string): boolean {
  return name.includes('*') || name.includes('?')
}

/** Matches `*` (any run, dots included) and `?`. Both sides must be in lower case. */
export function wildcardMatches(pattern: string, name: string): boolean {
  let p = 0
  let n = 0
  let star = -1
  let resume = 0
  while (n < name.length) {
    if (pattern[p] === '*') {
      star = p++
      resume = n
    } else if (pattern[p] === '?' || pattern[p] === name[n]) {
      p++
      n++
    } else if (star >= 0) {
      p = star + 1
      n = ++resume
    } else return false
  }
  while (pattern[p] === '*') p++
  return p === pattern.length
}

/** Spells international labels as browsers send them, in Punycode. ASCII is left as it is. */
export function toAsciiName(name: string): string {
  return name.replace(/[^./:]*[^\0-\x7f][^./:]*/g, (label) =>
    URL.canParse(`http://${label}`) ? new URL(`http://${label}`).hostname : label,
  )
}
