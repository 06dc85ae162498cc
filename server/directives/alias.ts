import type { Source } from '../model/source.ts'
import { anywhere, NOT_HTACCESS, SERVER, TWO, type Definition, type Scope } from './definition.ts'
import { InvalidDirective } from './errors.ts'
import type { Exchange } from './exchange.ts'
import { compileTemplate } from './expression/expression.ts'
import { redirect, stop, type Family, type Stop } from './family.ts'
import { Pattern, substitute } from './pattern/pattern.ts'
import { isRedirectStatus } from './rewrite/rule.ts'
import { selfUrl } from './self-url.ts'
import { listSetting, setting } from './settings.ts'
import { escapePath, hasParentSegment, isUrl, prefixLength } from './url.ts'

/** Maps a URL path to a target, or gives null if it doesn't match. */
export interface Mapping {
  map(exchange: Exchange): { target: string; captures?: string[] } | null
  text: string
  source: Source
}

export interface Alias extends Mapping {
  mount: Exchange['mount']
  /** What the alias does besides, as `ScriptAlias` does. */
  enter?: (exchange: Exchange) => Stop | undefined
}

type Redirect = Mapping & { status: number }

const aliases = listSetting<Alias>('inner-first')
const serverRedirects = listSetting<Redirect>('inner-first')
const directoryRedirects = listSetting<Redirect>('inner-first')
/** The forms with no URL path, which cover the whole of their section. */
const sectionAlias = setting<Alias | null>(null)
const sectionRedirect = setting<Redirect | null>(null)

function byPrefix(
  prefix: string,
  target: string,
  escape: (rest: string) => string,
): Mapping['map'] {
  return ({ uri }) => {
    const length = prefixLength(uri, prefix)
    return length > 0 ? { target: target + escape(uri.slice(length)) } : null
  }
}

function byPattern(
  source: string,
  target: string,
  escape: (url: string) => string,
): Mapping['map'] {
  const pattern = new Pattern(source)
  return ({ uri }) => {
    const captures = pattern.match(uri)
    return captures && { target: escape(substitute(target, captures)), captures }
  }
}

function wholeSection(target: string): Mapping['map'] {
  const template = compileTemplate(target)
  return (exchange) => ({ target: template(exchange) })
}

const verbatim = (text: string) => text

/** Adds an `Alias`, an `AliasMatch`, or a directive that maps URLs as they do. */
export function addAlias(
  args: string[],
  regex: boolean,
  scope: Scope,
  enter?: Alias['enter'],
): void {
  const { settings, text, source, section } = scope
  const [from = '', to] = args
  if ((to === undefined) !== (section?.kind === 'location')) {
    const cause = 'It takes a URL path and a file path, or inside <Location> a file path alone.'
    throw new InvalidDirective(cause, section ? 'wrong-context' : 'invalid')
  }
  if (to === undefined) {
    settings.set(sectionAlias, { map: wholeSection(from), mount: null, enter, text, source })
    return
  }
  const root = /^[/$]/.test(to) ? to : scope.resolvePath(to)
  const map = regex ? byPattern(from, root, verbatim) : byPrefix(from, root, verbatim)
  settings.append(aliases, {
    map,
    mount: regex ? null : { prefix: from, root },
    enter,
    text,
    source,
  })
}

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
    settings.set(sectionRedirect, { map: wholeSection(words[0] ?? ''), status, text, source })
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

function firstMatch<T extends Mapping>(exchange: Exchange, mappings: readonly T[]) {
  for (const mapping of mappings) {
    const { text, source } = mapping
    const found = mapping.map(exchange)
    if (found) {
      exchange.trace?.('map', 'won', `${text} matches ${exchange.uri}.`, source, found.captures)
      return { mapping, target: found.target }
    }
    exchange.trace?.('map', 'lost', `${text} doesn't match ${exchange.uri}.`, source)
  }
  return null
}

function tryRedirects(exchange: Exchange, list: readonly Redirect[]): Stop | undefined {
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

export const alias: Family = {
  module: 'mod_alias',
  directives: [
    {
      name: 'Alias',
      ...NOT_HTACCESS,
      syntax: 'URL-path file-path',
      help: 'Serves a URL path from a place outside the document root.',
      args: [1, 2],
      compile(args, scope) {
        addAlias(args, false, scope)
      },
    },
    {
      name: 'AliasMatch',
      ...SERVER,
      syntax: 'pattern file-path',
      help: 'Serves the URLs that match a pattern from a file path, which may hold $1.',
      args: TWO,
      compile(args, scope) {
        addAlias(args, true, scope)
      },
    },
    redirectDefinition('Redirect', [], 'Sends a URL path, and all below it, to another URL.'),
    redirectDefinition('RedirectMatch', [], 'Sends the URLs that match a pattern to another URL.'),
    redirectDefinition('RedirectPermanent', ['301'], 'Redirect with status 301.'),
    redirectDefinition('RedirectTemp', ['302'], 'Redirect with status 302.'),
  ],
  translate(exchange) {
    const { settings } = exchange
    if (!exchange.uri.startsWith('/')) return undefined
    // Every redirect is tried before any alias, whatever their order in the config.
    const redirected = tryRedirects(exchange, settings.get(serverRedirects))
    if (redirected) return redirected
    const own = settings.get(sectionAlias)
    const found = firstMatch(exchange, own ? [own] : settings.get(aliases))
    if (!found) return undefined
    const { mount, enter, text, source } = found.mapping
    // "Alias /a /srv/a/" must not let /a.. name the parent, nor a capture smuggle one in.
    if (hasParentSegment(found.target) && !mount?.root.includes('..')) {
      return stop(403, `${text} would lead out of its folder.`, source)
    }
    exchange.filename = found.target
    exchange.mount = mount
    return enter?.(exchange) ?? 'done'
  },
  fixup: (exchange) => tryRedirects(exchange, exchange.settings.get(directoryRedirects)),
}
