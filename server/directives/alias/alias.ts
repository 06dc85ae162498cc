import { NOT_HTACCESS, SERVER, TWO, type Scope } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import type { Family } from '../family.ts'
import { listSetting, setting } from '../settings.ts'
import { stop, type Stop } from '../stop.ts'
import { hasParentSegment } from '../url.ts'
import { byPattern, byPrefix, firstMatch, wholeSection, type Mapping } from './mapping.ts'
import {
  directoryRedirects,
  redirectDirectives,
  serverRedirects,
  tryRedirects,
} from './redirect.ts'
import { aliasRoot, readAlias } from './syntax.ts'

export interface Alias extends Mapping {
  mount: Exchange['mount']
  /** What the alias does besides, as `ScriptAlias` does. */
  enter?: (exchange: Exchange) => Stop | undefined
}

const aliases = listSetting<Alias>('inner-first')
/** The form with no URL path, which covers the whole of its section. */
const sectionAlias = setting<Alias | null>(null)

const verbatim = (text: string) => text

/** Adds an `Alias`, an `AliasMatch`, or a directive that maps URLs as they do. */
export function addAlias(
  args: string[],
  regex: boolean,
  scope: Scope,
  enter?: Alias['enter'],
): void {
  const { settings, text, source, section } = scope
  const { from, to } = readAlias(args)
  if ((from === null) !== (section?.kind === 'location')) {
    const cause = 'It takes a URL path and a file path, or inside <Location> a file path alone.'
    throw new InvalidDirective(cause, section ? 'wrong-context' : 'invalid')
  }
  if (from === null) {
    settings.set(sectionAlias, {
      map: wholeSection(to, verbatim),
      mount: null,
      enter,
      text,
      source,
    })
    return
  }
  const root = aliasRoot(to, scope)
  const map = regex ? byPattern(from, root, verbatim) : byPrefix(from, root, verbatim)
  settings.append(aliases, {
    map,
    mount: regex ? null : { prefix: from, root },
    enter,
    text,
    source,
  })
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
    ...redirectDirectives,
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
