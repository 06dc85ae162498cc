import type { Source } from '../../model/source.ts'
import { failClosed } from '../closed.ts'
import { NOT_HTACCESS, type Definition, type Scope } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { Pattern, substitute } from '../pattern/pattern.ts'
import { isGlob } from '../sections/syntax.ts'
import { listSetting, setting } from '../settings.ts'
import { stop, type Stop } from '../stop.ts'
import { encodedSlashes } from '../url-path.ts'
import { isUrl, prefixLength, splitQuery } from '../url.ts'
import { declare } from './declarations.ts'
import { interpolator, type Interpolated } from './interpolate.ts'
import { modulesOfParameters } from './parameters.ts'
import { readPass } from './syntax.ts'
import { escapeForUpstream, modulesOfUrl, speaksHttp } from './upstream-url.ts'

interface Pass {
  from: Interpolated | Pattern
  to: Interpolated
  /** Passes the path on as the client spelled it. */
  nocanon: boolean
  refusal: Stop | null
  text: string
  source: Source
}

const serverPasses = listSetting<Pass>('outer-first')
const locationPass = setting<Pass | null>(null)

const KEYWORD = /^(nocanon|interpolate|noquery)$/i
const ENDS_IN_AUTHORITY = /:\/\/[^/]+$/

/** The upstream's URL, `!` to leave the request to this server, or null if it doesn't match. */
function map({ from, to, nocanon, text, source }: Pass, exchange: Exchange): string | Stop | null {
  const { uri, settings } = exchange
  const keepsSlashes = settings.get(encodedSlashes) === 'NoDecode'
  const escape = (part: string) => escapeForUpstream(part, keepsSlashes)
  const sent = nocanon ? splitQuery(exchange.target).path : null
  if (from instanceof Pattern) {
    const captures = from.match(uri, exchange.visit)
    if (!captures) return null
    const target = to(exchange)
    if (target === '!') return target
    const raw = sent === null ? null : from.match(sent, exchange.visit)
    const url = substitute(target, raw ?? captures.map(escape))
    return url === target ? target + ((raw && sent) ?? escape(uri)) : url
  }
  const prefix = from(exchange)
  const length = prefixLength(uri, prefix)
  if (length <= 0) return null
  const target = to(exchange)
  if (target === '!') return target
  const asSent = sent !== null && prefixLength(sent, prefix) === length
  const rest = asSent ? sent.slice(length) : escape(uri.slice(length))
  if (rest === '' || rest.startsWith('/') || !ENDS_IN_AUTHORITY.test(target)) return target + rest
  return stop(502, `${text} would add ${rest} to the upstream's name. End its URL with /.`, source)
}

function refusalOf(to: string, words: string[], scope: Scope): Stop | null {
  if (!speaksHttp(to) && !/^(balancer:|(unix:.*\|)?fcgi:)/i.test(to)) {
    return failClosed(scope, 503, 'The upstream must speak HTTP, HTTPS, WebSocket or FastCGI.')
  }
  // Access rules rely on the path being read as the upstream reads it.
  const mapped = words.some((word) => /^mapping=/i.test(word))
  return mapped ? failClosed(scope, 503, "Hostyard doesn't have the mapping parameter.") : null
}

function addPass(name: string, args: string[], scope: Scope): void {
  const { section, settings, text, source } = scope
  if (section && section.kind !== 'location') {
    throw new InvalidDirective('It may stand in a server or in <Location>.', 'wrong-context')
  }
  const { pattern, from: own, to, words } = readPass({ name, args }, section !== null)
  const from = own ?? section?.path ?? ''
  const regex = pattern || (section !== null && isGlob(from))
  const has = (keyword: string) => words.some((word) => word.toLowerCase() === keyword)
  if (to !== '!' && !isUrl(to) && !has('interpolate')) {
    const hint = to.startsWith('/') ? ` A socket is written unix:${to}|http://localhost/.` : ''
    throw new InvalidDirective(`It takes a URL path, then a URL or !.${hint}`)
  }
  const read = interpolator(has('interpolate'))
  const pass: Pass = {
    from: regex ? new Pattern(from) : read(from),
    to: read(to),
    nocanon: has('nocanon'),
    refusal: isUrl(to) ? refusalOf(to, words, scope) : null,
    text,
    source,
  }
  const parameters = words.filter((word) => !KEYWORD.test(word))
  if (to !== '!') declare(regex ? to.replace(/\$\d.*/s, '') : to, parameters, scope)
  if (section) settings.set(locationPass, pass)
  else settings.append(serverPasses, pass)
}

export function translatePass(exchange: Exchange): Stop | 'done' | undefined {
  const { settings, uri } = exchange
  const own = settings.get(locationPass)
  for (const pass of own ? [own, ...settings.get(serverPasses)] : settings.get(serverPasses)) {
    if (exchange.env('no-proxy') !== undefined) return undefined
    const url = map(pass, exchange)
    const outcome = url === null ? "doesn't match" : 'matches'
    exchange.trace?.(
      'map',
      url === null ? 'lost' : 'won',
      `${pass.text} ${outcome} ${uri}.`,
      pass.source,
    )
    if (url === '!') return undefined
    if (url === null) continue
    if (typeof url !== 'string') return url
    exchange.filename = `proxy:${url}`
    exchange.proxy = 'reverse'
    return pass.refusal ?? 'done'
  }
  return undefined
}

export const passDirectives = [false, true].map((match): Definition => ({
  name: match ? 'ProxyPassMatch' : 'ProxyPass',
  ...NOT_HTACCESS,
  syntax: `${match ? 'pattern' : 'URL-path'} URL|! [nocanon] [name=value …]`,
  help: `Passes ${match ? 'the URLs that match a pattern' : 'a URL path'} to another server.`,
  args: [1, Infinity],
  guards: true,
  needs: (args) => [...modulesOfUrl(args.find(isUrl) ?? ''), ...modulesOfParameters(args)],
  compile(args, scope) {
    addPass(match ? 'ProxyPassMatch' : 'ProxyPass', args, scope)
  },
}))
