import { anywhere, TWO, type Definition, type Scope } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { selfUrl } from '../self-url.ts'
import { listSetting, setting } from '../settings.ts'
import { redirect, stop, type Stop } from '../stop.ts'
import { escapePath, isUrl } from '../url.ts'
import { byPattern, byPrefix, firstMatch, wholeSection, type Mapping } from './mapping.ts'
import { isRedirectStatus, readRedirect } from './syntax.ts'

type Redirect = Mapping & { status: number }

export const serverRedirects = listSetting<Redirect>('inner-first')
export const directoryRedirects = listSetting<Redirect>('inner-first')
/** The form with no URL path, which covers the whole of its section. */
const sectionRedirect = setting<Redirect | null>(null)

/** Escapes the path of a URL made from captures, and leaves its query and fragment alone. */
function escapeUrlPath(url: string): string {
  const [, origin = '', path = '', rest = ''] =
    /^([a-z][\w+.-]*:\/\/[^/?#]*)?([^?#]*)(.*)$/is.exec(url) ?? []
  return origin + escapePath(path) + rest
}

function addRedirect(name: string, args: string[], scope: Scope): void {
  const { settings, text, source, context } = scope
  const { pattern: regex, status, from, to, words } = readRedirect({ name, args })
  if (status < 200 || status > 599) throw new InvalidDirective(`${status} isn't an HTTP status.`)
  const inServer = context === 'server' || context === 'vhost'
  const wanted = isRedirectStatus(status) ? 2 : 1
  if (!inServer && !regex && words === wanted - 1) {
    settings.set(sectionRedirect, {
      map: wholeSection(to, escapeUrlPath),
      status,
      text,
      source,
    })
    return
  }
  if (words !== wanted || from === null) {
    const target = wanted === 2 ? 'and a URL to go to' : `and, with status ${status}, no URL`
    throw new InvalidDirective(`It takes a status if you like, a URL path, ${target}.`)
  }
  if (wanted === 2 && !regex && !isUrl(to) && !to.startsWith('/')) {
    throw new InvalidDirective(`"${to}" must be a whole URL, or a path that starts with a slash.`)
  }
  const map = regex ? byPattern(from, to, escapeUrlPath) : byPrefix(from, to, escapePath)
  settings.append(inServer ? serverRedirects : directoryRedirects, { map, status, text, source })
}

export function tryRedirects(exchange: Exchange, list: readonly Redirect[]): Stop | undefined {
  const own = exchange.settings.get(sectionRedirect)
  const found = firstMatch(exchange, own ? [own] : list)
  if (!found) return undefined
  const { status, text, source } = found.mapping
  if (!isRedirectStatus(status)) return stop(status, `${text} answers ${status}.`, source)
  const url = found.target.startsWith('/') ? selfUrl(exchange, found.target) : found.target
  if (!isUrl(url)) return stop(500, `${text} gives "${url}", which isn't a URL.`, source)
  const query = exchange.query !== null && !url.includes('?') ? `?${exchange.query}` : ''
  return redirect(status, url + query, `${text} redirects.`, source)
}

function redirectDefinition(name: string, help: string): Definition {
  const regex = name === 'RedirectMatch'
  const takesStatus = regex || name === 'Redirect'
  return {
    name,
    ...anywhere('FileInfo'),
    syntax: `${takesStatus ? '[status] ' : ''}${regex ? 'pattern' : 'URL-path'} URL`,
    help,
    args: takesStatus ? [1, 3] : TWO,
    guards: true,
    compile(args, scope) {
      addRedirect(name, args, scope)
    },
  }
}

export const redirectDirectives = [
  redirectDefinition('Redirect', 'Sends a URL path, and all below it, to another URL.'),
  redirectDefinition('RedirectMatch', 'Sends the URLs that match a pattern to another URL.'),
  redirectDefinition('RedirectPermanent', 'Redirect with status 301.'),
  redirectDefinition('RedirectTemp', 'Redirect with status 302.'),
]
