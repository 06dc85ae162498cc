import { isRedirectStatus } from '../alias/syntax.ts'
import { RequestFault } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { selfUrl } from '../self-url.ts'
import { stop, type Stop } from '../stop.ts'
import { splitQuery } from '../url.ts'
import { conditionsHold } from './condition.ts'
import { serverRules } from './rule-set.ts'
import type { RewriteRule } from './rule.ts'
import { schemeLength } from './syntax.ts'
import { expand, type Expansion, type Template } from './template.ts'

/** What a list of rules made of a request. The new path or URL is in `exchange.filename`. */
export interface Rewritten {
  kind: 'rewritten'
  /** The last rule that substituted. */
  rule: RewriteRule
  status: number
  proxy: boolean
  passThrough: boolean
}

const LONGEST_RESULT = 16_380
const MOST_ROUNDS = 10_000
/** Each round counts the bytes of its URL, and a little for each rule that it tries. */
const MOST_LOOP_WORK = 1_000_000

function applySideEffects(rule: RewriteRule, expansion: Expansion): void {
  const { exchange } = expansion
  for (const template of rule.env) {
    const [name = '', ...value] = expand(template, expansion).split(':')
    if (name.startsWith('!')) exchange.setEnv(name.slice(1), undefined)
    else exchange.setEnv(name, value.join(':'))
  }
  for (const template of rule.cookies) setCookie(exchange, expand(template, expansion))
  for (const key of ['type', 'handler'] as const) {
    const value = rule[key] && expand(rule[key], expansion).toLowerCase()
    if (value) exchange.forced = { ...exchange.forced, [key]: value }
  }
}

/** Moves the substitution's query into the request, and returns the rest. */
function takeQuery(exchange: Exchange, result: string, { given, output }: RewriteRule): string {
  if ('qsd' in given) exchange.query = null
  const mark =
    'qsl' in given || output.endsWith('?') ? result.lastIndexOf('?') : result.indexOf('?')
  if (mark < 0) return result
  const added = result.slice(mark + 1)
  const kept = 'qsa' in given ? exchange.query : null
  const query = added && kept ? `${added}&${kept}` : added || kept
  exchange.query = query?.replace(/&$/, '') || null
  return result.slice(0, mark)
}

/** Whether the `?` that would start the query came out of the URL, where it was `%3f`. */
function smugglesQuery(rule: RewriteRule, template: Template, expansion: Expansion): boolean {
  if ('unsafeallow3f' in rule.given) return false
  if (!/%3f/i.test(splitQuery(expansion.exchange.target).path)) return false
  const first = template.find((part) => expand([part], expansion, rule.escapeCapture).includes('?'))
  return typeof first === 'function'
}

/** Turns a URL on this very server back into a path, as Apache does before it redirects. */
function localPart(exchange: Exchange, url: string): string {
  const own = selfUrl(exchange, '')
  const rest = url.slice(own.length)
  const isOwn = url.slice(0, own.length).toLowerCase() === own && /^(\/|$)/.test(rest)
  return isOwn && exchange.visit.server.port !== null ? rest || '/' : url
}

function substitute(rule: RewriteRule, result: string, exchange: Exchange, folder: string | null) {
  const { given } = rule
  const leaves = 'p' in given || 'r' in given
  const relative = !result.startsWith('/') && schemeLength(result) === 0
  let filename = takeQuery(exchange, relative ? (folder ?? '/') + result : result, rule)
  if (folder !== null && 'dpi' in given) exchange.pathInfo = ''
  if (schemeLength(filename) === 0) filename = leaves ? selfUrl(exchange, filename) : filename
  else if (!leaves) filename = localPart(exchange, filename)
  if (filename.length > LONGEST_RESULT)
    throw new RequestFault(`${rule.text} makes the URL too long.`)
  exchange.filename = filename
}

/** Tries one rule: false if it doesn't apply. `folder` is set in a directory's rules. */
function tryRule(rule: RewriteRule, exchange: Exchange, folder: string | null): boolean | Stop {
  let subject = exchange.filename ?? exchange.uri
  if (folder !== null) {
    subject += exchange.pathInfo
    if (subject.startsWith(folder)) subject = subject.slice(folder.length)
  }
  const captures = rule.pattern.match(subject, exchange.visit)
  if ((captures === null) !== rule.negated) {
    exchange.trace?.('rewrite', 'lost', `${rule.text} doesn't match "${subject}".`, rule.source)
    return false
  }
  const maps = exchange.settings.get(serverRules)?.maps
  const expansion = { exchange, maps, rule: captures ?? [], condition: [], headersRead: [] }
  if (!conditionsHold(rule.conditions, expansion)) {
    const why = `${rule.text} matches "${subject}", but its conditions don't hold.`
    exchange.trace?.('rewrite', 'lost', why, rule.source, captures ?? undefined)
    return false
  }
  const result = rule.substitution && expand(rule.substitution, expansion, rule.escapeCapture)
  if (rule.substitution && smugglesQuery(rule, rule.substitution, expansion)) {
    return stop(403, `${rule.text} would turn %3f in the URL into a query.`, rule.source)
  }
  applySideEffects(rule, expansion)
  if (result !== null) substitute(rule, result, exchange, folder)
  exchange.trace?.(
    'rewrite',
    'won',
    `${rule.text} matches "${subject}"${result === null ? '' : `, and gives ${result}`}.`,
    rule.source,
    captures ?? undefined,
  )
  if (rule.status === null || isRedirectStatus(rule.status)) return true
  return {
    ...stop(rule.status, `${rule.text} answers ${rule.status}.`, rule.source),
    overrides: true,
  }
}

/** Runs a list of rules. Null means that none changed the URL. */
export function runRules(
  rules: readonly RewriteRule[],
  exchange: Exchange,
  folder: string | null,
): Rewritten | Stop | null {
  let last: RewriteRule | null = null
  let status = 302
  let rounds = 1
  let work = 0
  const finish = (rule: RewriteRule, passThrough = false): Rewritten => {
    return { kind: 'rewritten', rule, status, proxy: 'p' in rule.given, passThrough }
  }
  for (let index = 0, rule = rules[0]; rule; rule = rules[++index]) {
    const { given } = rule
    if (exchange.parent && ('ns' in given || 'r' in given)) continue
    const applied = tryRule(rule, exchange, folder)
    if (typeof applied === 'object') return applied
    if (!applied) {
      while ('c' in (rules[index]?.given ?? {})) index++
      continue
    }
    if (rule.substitution) {
      last = rule
      status = rule.status ?? 302
    }
    if ('end' in given) exchange.rewritingEnded = true
    if ('pt' in given) return finish(last ?? rule, true)
    if ('l' in given || 'end' in given || 'p' in given) break
    if ('n' in given) {
      work += (exchange.filename ?? exchange.uri).length + 4 * index
      if (++rounds >= (Number(given.n) || MOST_ROUNDS) || work > MOST_LOOP_WORK) {
        throw new RequestFault(`${rule.text} starts the rules over without end.`)
      }
      index = -1
    } else index += parseInt(given.s ?? '', 10) || 0
  }
  return last && finish(last)
}

function isOn(word: string | undefined, name: string): boolean {
  return word !== undefined && ['true', '1', name].includes(word.toLowerCase())
}

/** Sets the cookie of a CO flag: `name:value:domain[:minutes:path:secure:httponly:samesite]`. */
function setCookie(exchange: Exchange, fields: string): void {
  const [name, value, domain, minutes, path = '/', secure, httpOnly, sameSite] = fields
    .split(fields.startsWith(';') ? ';' : ':')
    .filter(Boolean)
  if (name === undefined || value === undefined || domain === undefined) return
  const isThisCookie = ([header, text]: [string, string]) =>
    header === 'Set-Cookie' && text.startsWith(`${name}=`)
  if (exchange.alwaysHeaders.some(isThisCookie)) return
  const parts = [`${name}=${value}`, `path=${path}`, `domain=${domain}`]
  const lifetime = parseInt(minutes ?? '0', 10)
  if (lifetime) {
    const date = new Date(exchange.visit.environment.now() + lifetime * 60_000).toUTCString()
    parts.push(`expires=${date.replace(/(\d\d) (\w+) /, '$1-$2-')}`)
  }
  if (isOn(secure, 'secure')) parts.push('secure')
  if (isOn(httpOnly, 'httponly')) parts.push('HttpOnly')
  if (sameSite && !/^(0|false)$/i.test(sameSite)) parts.push(`SameSite=${sameSite}`)
  exchange.alwaysHeaders.push(['Set-Cookie', parts.join('; ')])
}
