import { anywhere, TWO, type Definition, type Scope } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { redirect, stop, type Stop } from '../family.ts'
import { isRedirectStatus } from '../rewrite/rule.ts'
import { selfUrl } from '../self-url.ts'
import { listSetting, setting } from '../settings.ts'
import { escapePath, isUrl } from '../url.ts'
import { byPattern, byPrefix, firstMatch, wholeSection, type Mapping } from './mapping.ts'

type Redirect = Mapping & { status: number }

export const serverRedirects = listSetting<Redirect>('inner-first')
export const directoryRedirects = listSetting<Redirect>('inner-first')
/** The form with no URL path, which covers the whole of its section. */
const sectionRedirect = setting<Redirect | null>(null)

function parseStatus(word: string): number | undefined {
  const named = { permanent: 301, temp: 302, seeother: 303, gone: 410 }[word.toLowerCase()]
  return named ?? (/^\d/.test(word) ? parseInt(word, 10) : undefined)
}

/** Escapes the path of a URL made from captures, and leaves its query and fragment alone. */
function escapeUrlPath(url: string): string {
  const [, origin = '', path = '', rest = ''] =
    /^([a-z][\w+.-]*:\/\/[^/?#]*)?([^?#]*)(.*)$/is.exec(url) ?? []
  return origin + escapePath(path) + rest
}

function addRedirect(args: string[], regex: boolean, scope: Scope): void {
  const { settings, text, source, context } = scope
  const given = parseStatus(args[0] ?? '')
  const status = given ?? 302
  const words = args.slice(given === undefined ? 0 : 1)
  if (status < 200 || status > 599) throw new InvalidDirective(`${status} isn't an HTTP status.`)
  const inServer = context === 'server' || context === 'vhost'
  const wanted = isRedirectStatus(status) ? 2 : 1
  if (!inServer && !regex && words.length === wanted - 1) {
    settings.set(sectionRedirect, {
      map: wholeSection(words[0] ?? '', escapeUrlPath),
      status,
      text,
      source,
    })
    return
  }
  if (words.length !== wanted) {
    const target = wanted === 2 ? 'and a URL to go to' : `and, with status ${status}, no URL`
    throw new InvalidDirective(`It takes a status if you like, a URL path, ${target}.`)
  }
  const [from = '', to = ''] = words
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

function redirectDefinition(name: string, status: string[], help: string): Definition {
  const regex = name === 'RedirectMatch'
  return {
    name,
    ...anywhere('FileInfo'),
    syntax: `${status.length > 0 ? '' : '[status] '}${regex ? 'pattern' : 'URL-path'} URL`,
    help,
    args: status.length > 0 ? TWO : [1, 3],
    guards: true,
    compile(args, scope) {
      addRedirect([...status, ...args], regex, scope)
    },
  }
}

export const redirectDirectives = [
  redirectDefinition('Redirect', [], 'Sends a URL path, and all below it, to another URL.'),
  redirectDefinition('RedirectMatch', [], 'Sends the URLs that match a pattern to another URL.'),
  redirectDefinition('RedirectPermanent', ['301'], 'Redirect with status 301.'),
  redirectDefinition('RedirectTemp', ['302'], 'Redirect with status 302.'),
]
