import type { Exchange } from '../exchange.ts'
import type { Route } from '../proxy/upstream.ts'
import type { RequestHeaders } from '../request.ts'
import { selfScheme } from '../self-url.ts'
import type { Setting, Settings } from '../settings.ts'
import { splitQuery, withQuery } from '../url.ts'
import { disablers, enablers, tuning } from './cache.ts'
import { placeOf, type CachePlace } from './place.ts'

export type CacheRules = {
  [Name in keyof typeof tuning]: (typeof tuning)[Name] extends Setting<infer T> ? T : never
} & { place: CachePlace }

/** What the cache has to do with one proxied request. */
export interface CachePlan {
  rules: CacheRules
  /** `invalidate` is for an unsafe method, and `pass` for a request that only an upstream can answer. */
  action: 'look-up' | 'invalidate' | 'pass'
  /** Whether the response may be stored at all. */
  covered: boolean
  /** The scheme, host and port that the client asked for. */
  origin: string
  /** The key, which is the client's URL less what the rules ignore. */
  url: string
  /** All else, besides `Vary`, that two requests must share to get the same response. */
  context: string
}

const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS', 'TRACE'])
/** Applications act on these and seldom name them in `Vary`, so one client could spoil a page for all. */
const STEERING =
  /^(x-forwarded-(host|proto|scheme|ssl|port|prefix)|x-(original|rewrite)-url|x-(http-)?method(-override)?|cdn-loop)$/
/** A config sets these anew for each client or request, and not to change the response. */
const BOOKKEEPING =
  /^(x-real-ip|x-forwarded-for|x-request-(id|start)|x-correlation-id|traceparent)$/

/** A vhost with no directives shares the main server's settings, so these alone are no key. */
const known = new WeakMap<Settings, CacheRules>()

function rulesOf({ settings, visit }: Exchange): CacheRules {
  const vhostId = visit.server.vhost?.id ?? null
  const found = known.get(settings)
  if (found?.place.vhostId === vhostId) return found
  const values = Object.entries<Setting<unknown>>(tuning).map(([name, key]) => [
    name,
    settings.get(key),
  ])
  const rules = { ...Object.fromEntries(values), place: placeOf(settings, vhostId) } as CacheRules
  known.set(settings, rules)
  return rules
}

/** A URL or a target, without the parts that the rules ignore. */
export function keyed(url: string, { ignoreQueryString, sessionIdentifiers }: CacheRules): string {
  if (!ignoreQueryString && sessionIdentifiers.length === 0) return url
  const { path, query } = splitQuery(url)
  const counts = (part: string) => !sessionIdentifiers.some((name) => part.startsWith(`${name}=`))
  const kept = ignoreQueryString ? '' : query?.split('&').filter(counts).join('&')
  const bare = path.replace(/;([^;/]*)$/, (whole, last: string) => (counts(last) ? whole : ''))
  return withQuery(bare, kept || null)
}

function originOf(exchange: Exchange): string {
  const { host, server, request } = exchange.visit
  const forward = exchange.proxy === 'forward'
  const scheme = forward ? exchange.uri.slice(0, exchange.uri.indexOf(':')) : selfScheme(exchange)
  const port = host ? host.port : request.port
  const usual = port === null || port === (scheme === 'https' ? 443 : 80)
  return `${scheme}://${host?.name ?? server.name ?? 'localhost'}${usual ? '' : `:${port}`}`
}

/** A header that the config sets may say who the client is, so it keeps responses apart. */
function distinguishing(sent: RequestHeaders, received: RequestHeaders): string {
  let text = ''
  for (const name in sent) {
    const counts = sent[name] === received[name] ? STEERING.test(name) : !BOOKKEEPING.test(name)
    if (counts) text += `\n${name}: ${sent[name]}`
  }
  return text
}

/** Why only the upstream can answer this request, if that is so. */
function reasonToPass({ method, visit }: Exchange, route: Route): string | null {
  const { headers } = visit.request
  if (method !== 'GET' && method !== 'HEAD') return `its method is ${method}`
  if (route.upgrade !== null) return 'it asks to switch protocols'
  if (headers['transfer-encoding'] ?? Number(headers['content-length'] ?? 0)) return 'it has a body'
  return (headers['if-match'] ?? headers['if-unmodified-since']) ? 'it has a precondition' : null
}

/** Null if the cache has no part in this request. Every access rule has run by now. */
export function planCache(exchange: Exchange, upstream: string, route: Route): CachePlan | null {
  const { settings, visit, method, trace } = exchange
  if (!settings.has(enablers) || visit.failure || method === 'CONNECT') return null
  const enabler = settings.get(enablers).find(({ covers }) => covers(exchange))
  const disabler = settings.get(disablers).find(({ covers }) => covers(exchange))
  const covered = !!enabler && !disabler && exchange.env('no-cache') === undefined
  const safe = SAFE_METHODS.has(method)
  if (safe && !covered) {
    const why = disabler?.text ?? 'The variable no-cache'
    const text = enabler ? `${why} keeps it out of the cache.` : 'No CacheEnable covers this URL.'
    trace?.('response', 'lost', text, (disabler ?? enabler)?.source)
    return null
  }

  let first = exchange
  while (first.previous) first = first.previous
  const rules = rulesOf(exchange)
  const origin = originOf(exchange)
  const url = origin + keyed(first.target, rules)
  const headers = distinguishing(exchange.headersIn, visit.request.headers)
  const context = `${exchange.proxy} ${keyed(upstream, rules)}${headers}`
  const passes = reasonToPass(exchange, route)
  const action = !safe ? 'invalidate' : passes ? 'pass' : 'look-up'
  if (trace) {
    const text = {
      invalidate: `If the upstream accepts this ${method}, the cache forgets ${url}.`,
      pass: `The cache lets it pass, since ${passes}.`,
      'look-up': `${enabler?.text} applies: a fresh copy of ${url} would answer in the upstream's place.`,
    }[action]
    trace('response', action === 'look-up' ? 'won' : 'note', text, enabler?.source)
  }
  return { rules, action, covered, origin, url, context }
}
