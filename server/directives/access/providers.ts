import { parseChoice } from '../definition.ts'
import { InvalidDirective, Unsupported } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import { compileCondition } from '../expression/expression.ts'
import { isLoopback, parseNetwork } from '../network.ts'
import { methodTest } from '../sections/conditions.ts'
import { hasVerifiedClient } from '../tls/client-certificate.ts'
import { groupFile } from './basic-auth.ts'
import { groupsOf } from './passwords.ts'

/** `needs-user` is a refusal that a password may turn into a grant. */
export type Verdict = 'granted' | 'denied' | 'neutral' | 'needs-user'
export type Check = (exchange: Exchange) => Verdict

interface Provider {
  module: string
  compile(args: string[]): Check
}

function byRequest(test: (exchange: Exchange) => boolean): Check {
  return (exchange) => (test(exchange) ? 'granted' : 'denied')
}

function byUser(test: (user: string, exchange: Exchange) => boolean): Check {
  return (exchange) => {
    if (exchange.user === null) return 'needs-user'
    return test(exchange.user, exchange) ? 'granted' : 'denied'
  }
}

function byAddress(words: string[]): Check {
  if (words.length === 0) throw new InvalidDirective('It needs an IP or a network.')
  const networks = words.map(parseNetwork)
  return byRequest(({ visit }) => networks.some((network) => network(visit.client)))
}

function byExpression(words: string[]): Check {
  const source = words.join(' ').replace(/^"(.*)"$/s, '$1')
  const condition = compileCondition(source)
  const aboutUser = source.includes('%{REMOTE_USER}')
  return (exchange) => {
    if (condition(exchange)) return 'granted'
    return aboutUser && exchange.user === null ? 'needs-user' : 'denied'
  }
}

function byHost(names: string[]): Check {
  if (names.some((name) => name.toLowerCase() !== 'localhost')) {
    throw new Unsupported("Hostyard doesn't look up clients' names: use Require ip.")
  }
  return byRequest(({ visit }) => names.length > 0 && isLoopback(visit.client))
}

function byGroup(groups: string[]): Check {
  return byUser((user, exchange) => {
    const file = exchange.settings.get(groupFile)
    const own = file === null ? [] : groupsOf(exchange, file, user)
    return groups.some((group) => own.includes(group.toLowerCase()))
  })
}

/** What may follow `Require`. */
export const PROVIDERS = new Map(
  Object.entries<Provider>({
    all: {
      module: 'mod_authz_core',
      compile(words) {
        const verdict = parseChoice(words.join(' '), ['granted', 'denied'])
        return () => verdict
      },
    },
    env: {
      module: 'mod_authz_core',
      compile: (names) => byRequest((at) => names.some((name) => at.env(name) !== undefined)),
    },
    method: {
      module: 'mod_authz_core',
      compile(methods) {
        const listed = methodTest(methods)
        return byRequest(({ method }) => listed(method))
      },
    },
    expr: { module: 'mod_authz_core', compile: byExpression },
    ip: { module: 'mod_authz_host', compile: byAddress },
    host: { module: 'mod_authz_host', compile: byHost },
    local: {
      module: 'mod_authz_host',
      compile: () =>
        byRequest(({ visit }) => isLoopback(visit.client) || visit.client === visit.request.ip),
    },
    ssl: { module: 'mod_ssl', compile: () => byRequest(({ visit }) => Boolean(visit.request.tls)) },
    'ssl-verify-client': { module: 'mod_ssl', compile: () => byRequest(hasVerifiedClient) },
    'valid-user': { module: 'mod_authz_user', compile: () => byUser(() => true) },
    user: { module: 'mod_authz_user', compile: (users) => byUser((user) => users.includes(user)) },
    group: { module: 'mod_authz_groupfile', compile: byGroup },
  }),
)
