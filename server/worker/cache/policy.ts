import type { CacheRules } from '../../directives/cache/plan.ts'
import { getHeader, listItems, type HeaderList } from '../../directives/header-list.ts'
import { joinedHeader, parseCacheControl, parseSeconds } from './cache-control.ts'
import { parseTargetedControl, type CacheControl } from './cache-control.ts'
import { parseHttpDate } from './http-date.ts'

/** On what terms a stored response may be used again. Spans are in seconds. */
export interface Policy {
  /** When its age was zero, in milliseconds since 1970. */
  born: number
  lifetime: number
  /** Whether its upstream gave the lifetime. */
  explicit: boolean
  /** Whether it may never be used stale, but for the two spans below. */
  strict: boolean
  whileRevalidating: number | null
  ifError: number | null
  /** Whether it may answer a request that has credentials. */
  forAnyone: boolean
  /** Lower-case names of request headers, sorted. */
  vary: string[]
  /** Lower-case names of the response headers that are not stored. */
  withheld: string[]
}

/** A response, and what matters of the request that got it. */
interface Fetched {
  status: number
  /** As the upstream sent them. */
  received: HeaderList
  /** As the client gets them, after `Header` and `ExpiresDefault`. */
  sent: HeaderList
  /** In milliseconds since 1970. */
  askedAt: number
  answeredAt: number
  reverse: boolean
  credentials: boolean
  cookie: boolean
  query: boolean
}

/** One word for `Cache-Status`, on why a response isn't stored. */
export type SkipReason = string

const HEURISTIC = new Set([200, 203, 204, 300, 301, 308, 404, 405, 410, 414, 501])
const UNDERSTOOD = new Set([...HEURISTIC, 302, 303, 307, 400, 403, 451, 500, 502, 503, 504])
/** Answers to one request's range, conditions or sender, which say nothing of the resource. */
const NEVER_STORED = new Set([206, 304, 401, 407, 412, 416, 428, 429, 431, 511])
const PERSONAL = ['set-cookie', 'set-cookie2', 'authentication-info', 'proxy-authentication-info']
const USUAL_DEFAULT_EXPIRE = 3600

function controlOf(headers: HeaderList, reverse: boolean) {
  const targeted = reverse ? parseTargetedControl(joinedHeader(headers, 'CDN-Cache-Control')) : null
  const control = parseCacheControl(joinedHeader(headers, 'Cache-Control'))
  // RFC 9213 would let it overrule `private` too, and so hand one visitor's page to the next.
  if (targeted) {
    const personal = control.get('private')
    const kept = personal === undefined || targeted.get('private') === ''
    return {
      control: kept ? targeted : new Map(targeted).set('private', personal),
      expires: undefined,
    }
  }
  return { control, expires: joinedHeader(headers, 'Expires') }
}

function prohibition(control: CacheControl, status: number): SkipReason | null {
  if (control.get('private') === '') return 'private'
  if (control.has('must-understand')) return UNDERSTOOD.has(status) ? null : 'status'
  return control.has('no-store') ? 'no-store' : null
}

/** One that can't be read makes the response stale. */
function explicitLifetime(control: CacheControl, expires: string | undefined, date: number) {
  const given = control.get('s-maxage') ?? control.get('max-age')
  if (given !== undefined) return parseSeconds(given) ?? 0
  return expires === undefined ? null : Math.max(0, ((parseHttpDate(expires) ?? 0) - date) / 1000)
}

function guessedLifetime({ sent, query }: Fetched, date: number, rules: CacheRules): number {
  if (query) return 0
  const modified = parseHttpDate(getHeader(sent, 'Last-Modified'))
  if (modified !== null && modified < date) {
    const share = ((date - modified) / 1000) * rules.lastModifiedFactor
    return Math.min(Math.max(share, rules.minExpire), rules.maxExpire)
  }
  if (rules.ignoreNoLastMod) return rules.defaultExpire ?? USUAL_DEFAULT_EXPIRE
  return hasValidator(sent) ? (rules.defaultExpire ?? 0) : 0
}

function hasValidator(headers: HeaderList): boolean {
  return (getHeader(headers, 'ETag') ?? getHeader(headers, 'Last-Modified')) !== undefined
}

/** RFC 9111, section 4.2.3. */
function initialAge({ received, askedAt, answeredAt }: Fetched, date: number): number {
  const claimed = parseSeconds(listItems(getHeader(received, 'Age'))[0]) ?? 0
  // Date is cut to the second, which alone would age a response by up to one.
  const apparent = Math.floor((answeredAt - date) / 1000)
  return Math.max(apparent, claimed + (answeredAt - askedAt) / 1000)
}

const namesIn = (...lists: (string | undefined)[]) => listItems(lists.join().toLowerCase())

/** Whether a response may be stored, by RFC 9111, section 3, and if so on what terms. */
export function policyFor(fetched: Fetched, rules: CacheRules): Policy | SkipReason {
  const { status, received, sent, reverse } = fetched
  if (NEVER_STORED.has(status) || status > 599) return 'status'
  const { control, expires } = controlOf(sent, reverse)
  // The config can lengthen a lifetime, but can't make public what its upstream calls private.
  const original = controlOf(received, reverse).control
  const prohibited = prohibition(original, status) ?? prohibition(control, status)
  if (prohibited) return prohibited
  const forAnyone = ['public', 's-maxage', 'must-revalidate'].some((name) => original.has(name))
  if (fetched.credentials && !forAnyone) return 'authorization'
  const vary = [...new Set(namesIn(joinedHeader([...received, ...sent], 'Vary')))].sort()
  if (vary.includes('*')) return 'vary'
  if (/^text\/event-stream/i.test(getHeader(sent, 'Content-Type') ?? '')) return 'stream'

  const date = parseHttpDate(getHeader(received, 'Date')) ?? fetched.answeredAt
  const age = initialAge(fetched, date)
  const given = explicitLifetime(control, expires, date)
  if (given === null && !HEURISTIC.has(status) && !control.has('public')) return 'status'
  const noCache = control.get('no-cache') === ''
  const setsCookie =
    !rules.ignoredHeaders.includes('set-cookie') &&
    [received, sent].every((headers) => getHeader(headers, 'Set-Cookie') !== undefined)
  if ((fetched.cookie || setsCookie) && (!given || noCache) && !control.has('public')) {
    return 'cookie'
  }

  const capped = given === null ? null : Math.min(given, age + rules.maxExpire)
  const lifetime = noCache ? 0 : (capped ?? guessedLifetime(fetched, date, rules))
  const forbidsStale = noCache || control.has('must-revalidate') || control.has('proxy-revalidate')
  const span = (name: string) => (forbidsStale ? null : parseSeconds(control.get(name)))
  const [whileRevalidating, ifError] = [span('stale-while-revalidate'), span('stale-if-error')]
  const usableStale = whileRevalidating || ifError || (rules.storeExpired && given !== null)
  if (lifetime === 0 && !usableStale && !hasValidator(received)) return 'no-lifetime'
  const named = [control, original].flatMap((one) => [one.get('private'), one.get('no-cache')])
  return {
    born: fetched.answeredAt - age * 1000,
    lifetime,
    explicit: given !== null,
    strict: forbidsStale || control.has('s-maxage'),
    whileRevalidating,
    ifError,
    forAnyone,
    vary,
    withheld: [...PERSONAL, 'age', ...rules.ignoredHeaders, ...namesIn(...named)],
  }
}
