import { NOT_HTACCESS, type Definition } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { selfUrl } from '../self-url.ts'
import { listSetting, type Setting } from '../settings.ts'
import { isUrl } from '../url.ts'
import { balancersOf } from './balancer.ts'
import { interpolator, type Interpolated } from './interpolate.ts'
import { parseBalancerUrl, withoutSocket } from './upstream-url.ts'

interface Mapping {
  /** As the upstream writes it. */
  inner: Interpolated
  /** As the client must see it. */
  outer: Interpolated
}

const urls = listSetting<Mapping>('outer-first')
const cookieDomains = listSetting<Mapping>('outer-first')
const cookiePaths = listSetting<Mapping>('outer-first')

/** What is left of `url` after the prefix that `inner` stands for, or null. */
function restAfter(exchange: Exchange, inner: string, url: string, outer: string): string | null {
  const balanced = parseBalancerUrl(inner)
  if (!balanced) {
    const subject = inner.startsWith('/') ? url.replace(/^[^/]*:\/\/[^/]*(?=\/)/, '') : url
    const covered = subject.slice(0, inner.length).toLowerCase() === inner.toLowerCase()
    return covered ? subject.slice(inner.length) : null
  }
  const path = balanced.path === '/' ? '' : balanced.path
  for (const member of balancersOf(exchange.settings).get(balanced.name)?.members ?? []) {
    const base = withoutSocket(member.url)
    const prefix = path ? base.replace(/\/$/, '') + path : base
    if (!url.startsWith(prefix)) continue
    const rest = url.slice(prefix.length)
    if (!path && !prefix.endsWith('/') && !/^([/?#]|$)/.test(rest)) continue
    return !path && outer.endsWith('/') ? rest.replace(/^\//, '') : rest
  }
  return null
}

function reverseUrl(exchange: Exchange, url: string): string {
  for (const mapping of exchange.settings.get(urls)) {
    const outer = mapping.outer(exchange)
    const rest = restAfter(exchange, mapping.inner(exchange), url, outer)
    if (rest !== null) return isUrl(outer) ? outer + rest : selfUrl(exchange, outer + rest)
  }
  return url
}

/** As in Apache, a value that starts with the upstream's is replaced whole. */
function reverseCookie(exchange: Exchange, cookie: string): string {
  return cookie.replace(/(;\s*(domain|path)=)([^;]*)/gi, (whole, ...parts: string[]) => {
    const [head = '', name = '', given = ''] = parts
    const isPath = name.length === 'path'.length
    const fold = (text: string) => (isPath ? text : text.toLowerCase())
    const found = exchange.settings
      .get(isPath ? cookiePaths : cookieDomains)
      .find(({ inner }) => fold(given).startsWith(fold(inner(exchange))))
    return found ? head + found.outer(exchange) : whole
  })
}

/** Turns the upstream's URLs and cookies in a response's headers into this server's. */
export function reverseHeaders(exchange: Exchange): void {
  const { settings, headersOut } = exchange
  if (!settings.has(urls) && !settings.has(cookiePaths) && !settings.has(cookieDomains)) return
  for (const header of headersOut) {
    if (/^(location|content-location|uri|destination)$/i.test(header[0])) {
      header[1] = reverseUrl(exchange, header[1])
    } else if (/^set-cookie$/i.test(header[0])) header[1] = reverseCookie(exchange, header[1])
  }
}

function mapping(inner: string, outer: string, keyword: string | undefined): Mapping {
  if (keyword !== undefined && keyword.toLowerCase() !== 'interpolate') {
    throw new InvalidDirective(`"${keyword}" is one argument too many.`)
  }
  const read = interpolator(keyword !== undefined)
  return { inner: read(inner), outer: read(outer) }
}

function cookieDirective(part: 'Domain' | 'Path', key: Setting<Mapping[]>): Definition {
  const noun = part.toLowerCase()
  return {
    name: `ProxyPassReverseCookie${part}`,
    ...NOT_HTACCESS,
    syntax: `upstream-${noun} public-${noun}`,
    help: `Replaces the ${noun} in an upstream's cookies.`,
    args: [2, 3],
    compile([inner = '', outer = '', keyword], { settings }) {
      settings.append(key, mapping(inner, outer, keyword))
    },
  }
}

export const reverseDirectives: Definition[] = [
  {
    name: 'ProxyPassReverse',
    ...NOT_HTACCESS,
    syntax: 'URL-path URL',
    help: "Turns an upstream's redirects into redirects to this server.",
    args: [1, 3],
    compile(args, { settings, section }) {
      const [path = '', url, keyword] = section ? [section.path, ...args] : args
      if (url === undefined) throw new InvalidDirective('It takes a URL path, then a URL.')
      settings.append(urls, mapping(url, path, keyword))
    },
  },
  cookieDirective('Domain', cookieDomains),
  cookieDirective('Path', cookiePaths),
]
