import { parseHost } from '../../model/host-name.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { canonicalUrl } from '../proxy/forward.ts'

export type Coverage = (exchange: Exchange) => boolean

const URL_PARTS = /^([a-z][a-z0-9+.-]*):\/\/([^/]*)(.*)$/is

const usualPort = (scheme: string) => (scheme === 'https' ? 443 : 80)

function hostMatches(pattern: string, host: string): boolean {
  if (pattern.startsWith('*')) return host.endsWith(pattern.slice(1))
  return pattern.startsWith('.') ? host.endsWith(pattern) : pattern === '' || host === pattern
}

/** A path covers reverse-proxied requests, and a URL covers those of a forward proxy. */
export function parseCoverage(prefix: string): Coverage {
  if (prefix.startsWith('/'))
    return ({ proxy, uri }) => proxy !== 'forward' && uri.startsWith(prefix)
  const [, written, authority = '', path = ''] = URL_PARTS.exec(prefix) ?? []
  if (written === undefined) {
    throw new InvalidDirective(`"${prefix}" must be a path such as /, or a URL such as http://.`)
  }
  const scheme = written.toLowerCase()
  const [, name = '', port] = /^(.*?)(?::(\d*))?$/s.exec(authority.toLowerCase()) ?? []
  const anyPort = port === '' || authority === ''
  return ({ proxy, uri }) => {
    if (proxy !== 'forward') return false
    const [, askedScheme, asked = '', askedPath = ''] = URL_PARTS.exec(canonicalUrl(uri)) ?? []
    const host = parseHost(asked)
    if (askedScheme !== scheme || !host || !hostMatches(name, host.name)) return false
    const samePort = (host.port ?? usualPort(scheme)) === Number(port ?? usualPort(scheme))
    return (anyPort || samePort) && askedPath.startsWith(path)
  }
}
