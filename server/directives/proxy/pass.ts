import type { Source } from '../../model/source.ts'
import { failClosed } from '../closed.ts'
import { NOT_HTACCESS, type Definition, type Scope } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import type { Stop } from '../family.ts'
import { Pattern, substitute } from '../pattern/pattern.ts'
import { listSetting, setting } from '../settings.ts'
import { escapePath, isUrl, prefixLength } from '../url.ts'

interface Pass {
  /** The upstream URL for a path, `!` to leave it to this server, or null if it doesn't match. */
  map(uri: string): string | null
  refusal: Stop | null
  text: string
  source: Source
}

const serverPasses = listSetting<Pass>('outer-first')
const locationPass = setting<Pass | null>(null)

function mapper(from: string, to: string, regex: boolean): Pass['map'] {
  const pattern = regex ? new Pattern(from) : null
  return (uri) => {
    const captures = pattern?.match(uri)
    const length = pattern ? -1 : prefixLength(uri, from)
    if (!captures && length <= 0) return null
    if (to === '!') return to
    if (!captures) return to + escapePath(uri.slice(length))
    const url = substitute(to, captures.map(escapePath))
    return url === to ? to + escapePath(uri) : url
  }
}

function addPass(args: string[], regex: boolean, scope: Scope): void {
  const { section, settings, text, source } = scope
  if (section && section.kind !== 'location') {
    throw new InvalidDirective('It may stand in a server or in <Location>.', 'wrong-context')
  }
  const [from = '', to = ''] = section ? [section.path, ...args] : args
  if (to !== '!' && !isUrl(to)) throw new InvalidDirective('It takes a URL path, then a URL or !.')
  const speaks = to === '!' || /^(https?:|(unix:.*\|)?fcgi:)/i.test(to)
  const refusal = speaks ? null : failClosed(scope, 503, 'The upstream must be HTTP or HTTPS.')
  const pass = { map: mapper(from, to, regex), refusal, text, source }
  if (section) settings.set(locationPass, pass)
  else settings.append(serverPasses, pass)
}

export function translatePass(exchange: Exchange): Stop | 'done' | undefined {
  const { settings, uri } = exchange
  const own = settings.get(locationPass)
  for (const pass of own ? [own, ...settings.get(serverPasses)] : settings.get(serverPasses)) {
    const url = pass.map(uri)
    const outcome = url === null ? "doesn't match" : 'matches'
    exchange.trace?.(
      'map',
      url === null ? 'lost' : 'won',
      `${pass.text} ${outcome} ${uri}.`,
      pass.source,
    )
    if (url === '!') return undefined
    if (url === null) continue
    exchange.filename = `proxy:${url}`
    exchange.proxy = 'reverse'
    return pass.refusal ?? 'done'
  }
  return undefined
}

export const passDirectives = [false, true].map((regex): Definition => ({
  name: regex ? 'ProxyPassMatch' : 'ProxyPass',
  ...NOT_HTACCESS,
  syntax: `${regex ? 'pattern' : 'URL-path'} URL|!`,
  help: `Passes ${regex ? 'the URLs that match a pattern' : 'a URL path'} to another server.`,
  args: [1, Infinity],
  guards: true,
  needs: () => ['mod_proxy_http'],
  compile(args, scope) {
    addPass(args, regex, scope)
  },
}))
