import type { Source } from '../../model/source.ts'
import { closeScope, failClosed } from '../closed.ts'
import { inDirectory, ONE, parseChoice, type Definition, type Scope } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import type { Family } from '../family.ts'
import { isLoopback, looksLikeNetwork, parseNetwork } from '../network.ts'
import { setting } from '../settings.ts'
import { loggedAs } from '../logs/entry.ts'
import { stop, type Stop } from '../stop.ts'

interface Entry {
  matches(exchange: Exchange): boolean
  limit: Scope['limit']
  text: string
  source: Source
}

/** Values by method: the last one whose limit covers the method holds. */
type Limited<T> = { value: T; limit: Scope['limit']; source: Source }[]

interface OrderRules {
  order: Limited<'allow,deny' | 'deny,allow' | 'mutual-failure'>
  satisfy: Limited<'Any' | 'All'>
  Allow: Entry[]
  Deny: Entry[]
}

/** A section with any one of these directives replaces all four that it would inherit. */
export const orderRules = setting<OrderRules | null>(null)

function ownRules({ settings }: Scope): OrderRules {
  const rules = settings.has(orderRules) ? settings.get(orderRules) : null
  const own = rules ?? { order: [], satisfy: [], Allow: [], Deny: [] }
  settings.set(orderRules, own)
  return own
}

function forMethod<T>(values: Limited<T> | undefined, method: string) {
  return values?.findLast(({ limit }) => limit?.(method) ?? true)
}

export function satisfiesAny({ settings, method }: Exchange): boolean {
  return forMethod(settings.get(orderRules)?.satisfy, method)?.value === 'Any'
}

/** Applies `Order`, `Allow` and `Deny`. */
export function checkOrder(exchange: Exchange): Stop | undefined {
  const rules = exchange.settings.get(orderRules)
  if (!rules) return undefined
  const { method, visit } = exchange
  const covers = (entry: Entry) => (entry.limit?.(method) ?? true) && entry.matches(exchange)
  const allow = rules.Allow.find(covers)
  const deny = rules.Deny.find(covers)
  const order = forMethod(rules.order, method)
  const allowWins = (order?.value ?? 'deny,allow') === 'deny,allow'
  if (allowWins ? allow || !deny : allow && !deny) {
    const why = allow ? `${allow.text} admits` : 'No Deny covers'
    exchange.trace?.('access', 'won', `${why} ${visit.client}.`, allow?.source)
    return undefined
  }
  const refusal = deny
    ? stop(403, `${deny.text} refuses ${visit.client}.`, deny.source)
    : stop(403, `No Allow covers ${visit.client}, and the order is allow,deny.`, order?.source)
  return loggedAs('denied-by-order', exchange, refusal)
}

function clientTest(word: string, name: 'Allow' | 'Deny', scope: Scope): Entry['matches'] {
  const variable = /^env=(!?)(.*)$/i.exec(word)
  if (variable) return (at) => (at.env(variable[2] ?? '') === undefined) === (variable[1] === '!')
  if (word.toLowerCase() === 'all') return () => true
  if (word.toLowerCase() === 'localhost') return ({ visit }) => isLoopback(visit.client)
  if (looksLikeNetwork(word)) {
    const network = parseNetwork(word)
    return ({ visit }) => network(visit.client)
  }
  const cause = /^\d+\.[\d.*,-]*$/.test(word)
    ? `${word} is no network. Write 10.0.0 or 10.0.0.0/24, with spaces between several.`
    : `Hostyard doesn't look up clients' names, so it can't tell who is in ${word}.`
  if (name === 'Deny') closeScope(scope, failClosed(scope, 403, cause))
  else scope.note('fails-closed', `${scope.text}: ${cause} That name admits no one; use a network.`)
  return () => false
}

function clients(name: 'Allow' | 'Deny', help: string): Definition {
  return {
    name,
    ...inDirectory('Limit'),
    syntax: 'from all|network|env=[!]variable …',
    help,
    args: [2, Infinity],
    guards: true,
    compile([from, ...words], scope) {
      if (from?.toLowerCase() !== 'from')
        throw new InvalidDirective('Its first word must be "from".')
      const { limit, text, source } = scope
      for (const word of words) {
        ownRules(scope)[name].push({ matches: clientTest(word, name, scope), limit, text, source })
      }
    },
  }
}

export const accessByOrder: Family = {
  module: 'mod_access_compat',
  directives: [
    clients('Allow', 'Admits clients by address.'),
    clients('Deny', 'Refuses clients by address.'),
    {
      name: 'Order',
      ...inDirectory('Limit'),
      syntax: 'allow,deny|deny,allow',
      help: 'Which of Allow and Deny has the last word, and so is the default.',
      args: ONE,
      guards: true,
      compile([word], scope) {
        const value = parseChoice(word, ['allow,deny', 'deny,allow', 'mutual-failure'])
        ownRules(scope).order.push({ value, limit: scope.limit, source: scope.source })
      },
    },
    {
      name: 'Satisfy',
      ...inDirectory('AuthConfig'),
      syntax: 'Any|All',
      help: 'With Any, passing either Allow or Require is enough.',
      args: ONE,
      guards: true,
      compile([word], scope) {
        const value = parseChoice(word, ['Any', 'All'])
        ownRules(scope).satisfy.push({ value, limit: scope.limit, source: scope.source })
      },
    },
  ],
}
