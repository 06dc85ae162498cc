import {
  flag,
  inDirectory,
  MANY,
  ONE,
  parseChoice,
  type Definition,
  type Scope,
} from '../definition.ts'
import { InvalidDirective, RequestFault, Unsupported } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import type { Family } from '../family.ts'
import { setting } from '../settings.ts'
import { loggedAs } from '../logs/entry.ts'
import { stop, type Stop } from '../stop.ts'
import { authenticate, basicAuth, challenge } from './basic-auth.ts'
import { checkOrder, orderRules, satisfiesAny } from './by-order.ts'
import { PROVIDERS, type Check } from './providers.ts'
import { judge, type RuleGroup } from './rule.ts'

interface Requirements {
  root: RuleGroup
  /** How they join the inherited ones. `Off` replaces them. */
  merging: 'Off' | 'And' | 'Or'
  /** The group that is being compiled. */
  open: RuleGroup
}

export const requirements = setting<Requirements | null>(null, (outer, inner) => {
  if (!outer || !inner || inner.merging === 'Off') return inner
  if (inner.root.rules.length === 0) return outer
  if (outer.root.rules.length === 0) return inner
  return {
    ...inner,
    root: { ...inner.root, logic: inner.merging, rules: [outer.root, inner.root] },
  }
})
const forbidOnFailure = setting(false)
const DENY: Check = () => 'denied'

function own({ settings, source }: Scope): Requirements {
  const existing = settings.get(requirements)
  if (existing) return existing
  const root: RuleGroup = { logic: 'Or', rules: [], negated: false, text: 'Require', source }
  const created: Requirements = { root, merging: 'Off', open: root }
  settings.set(requirements, created)
  return created
}

function checkNegation(scope: Scope): void {
  if (own(scope).open.logic === 'Or') {
    throw new InvalidDirective('A negation can only refuse, so it must stand in <RequireAll>.')
  }
}

function group(name: string, logic: RuleGroup['logic'], help: string): Definition {
  return {
    name,
    ...inDirectory('AuthConfig'),
    section: true,
    guards: true,
    syntax: '',
    help,
    args: [0, 0],
    compile(_, scope) {
      const negated = name === 'RequireNone'
      if (negated) checkNegation(scope)
      const state = own(scope)
      const outer = state.open
      const inner: RuleGroup = { logic, negated, rules: [], text: scope.text, source: scope.source }
      outer.rules.push(inner)
      state.open = inner
      scope.compileChildren()
      state.open = outer
      if (inner.rules.every((rule) => rule.negated)) {
        throw new InvalidDirective('It needs at least one Require that can admit someone.')
      }
    },
  }
}

function checkRequirements(exchange: Exchange): Stop | undefined {
  const { settings, visit } = exchange
  const root = settings.get(requirements)?.root
  if (!root || root.rules.length === 0) {
    if (settings.get(basicAuth)) throw new RequestFault('AuthType is set, but nothing is required.')
    if (!settings.get(orderRules)) exchange.trace?.('access', 'note', 'No access rule applies.')
    return undefined
  }
  let { verdict, rule } = judge(root, exchange)
  if (verdict === 'needs-user') {
    const refusal = authenticate(exchange)
    if (refusal) return refusal
    ;({ verdict, rule } = judge(root, exchange))
  }
  const who = exchange.user ?? visit.client
  if (verdict === 'granted') {
    exchange.trace?.('access', 'won', `${rule.text} admits ${who}.`, rule.source)
    return undefined
  }
  const reason = `${rule.text} refuses ${who}.`
  const mayRetry = exchange.user !== null && !settings.get(forbidOnFailure)
  const end = mayRetry ? challenge(exchange, reason, rule.source) : stop(403, reason, rule.source)
  return loggedAs(exchange.user === null ? 'denied' : 'user-refused', exchange, end)
}

function splitNegation(args: string[]) {
  const negated = args[0]?.toLowerCase() === 'not'
  const [name = '', ...rest] = args.slice(negated ? 1 : 0)
  return { negated, name, provider: PROVIDERS.get(name), rest }
}

export const authorization: Family = {
  module: 'mod_authz_core',
  directives: [
    {
      name: 'Require',
      ...inDirectory('AuthConfig'),
      syntax:
        '[not] all granted|all denied|ip …|local|env …|method …|user …|group …|valid-user|expr …',
      help: 'Says who is admitted. Of several, any one is enough.',
      args: MANY,
      guards: true,
      needs: (args) => [splitNegation(args).provider?.module ?? []].flat(),
      compile(args, scope) {
        const { negated, name, provider, rest } = splitNegation(args)
        if (negated) checkNegation(scope)
        const { limit, text, source } = scope
        // The rule refuses until it has compiled, so that its group is never left empty.
        const rule = { negated, limit, text, source, check: DENY }
        own(scope).open.rules.push(rule)
        if (!provider) throw new Unsupported(`"${name}" isn't a kind of rule that Hostyard knows.`)
        rule.check = provider.compile(rest)
      },
    },
    group('RequireAll', 'And', 'Admits a client that one rule inside admits and none refuses.'),
    group('RequireAny', 'Or', 'Admits a client that any rule inside admits.'),
    group('RequireNone', 'Or', 'Refuses a client that any rule inside matches.'),
    {
      name: 'AuthMerging',
      ...inDirectory('AuthConfig'),
      syntax: 'Off|And|Or',
      help: "How this section's Require rules join the inherited ones. Off replaces them.",
      args: ONE,
      guards: true,
      compile([word], scope) {
        own(scope).merging = parseChoice(word, ['Off', 'And', 'Or'])
      },
    },
    {
      name: 'AuthzSendForbiddenOnFailure',
      ...inDirectory('AuthConfig'),
      help: 'Answers 403, not 401, to a user with the right password who is not admitted.',
      ...flag(forbidOnFailure),
    },
  ],
  access(exchange) {
    // Apache checks once for one set of sections, which is how a protected site's error pages show.
    const earlier = exchange.previous ?? exchange.parent
    if (earlier?.settings === exchange.settings && earlier.accessChecked) {
      exchange.user = earlier.user
      exchange.accessChecked = true
      return undefined
    }
    exchange.accessChecked = true
    const refusal = checkOrder(exchange)
    if (satisfiesAny(exchange)) return refusal && checkRequirements(exchange)
    return refusal ?? checkRequirements(exchange)
  },
}
