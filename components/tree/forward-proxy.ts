import { isNamed } from '../../server/model/directive.ts'
import { readRule, writeRule } from './access.ts'
import { directive, sectionsAround, withSetting, type Path, type Tree } from './paths.ts'
import { childrenOf, editScope, type Scope } from './scopes.ts'

export const everyUpstream: Scope = { section: 'Proxy', target: '*' }

/** Starts closed to all but this machine, unless a `<Proxy *>` already says who may use it. */
export function withForwardProxy(tree: Tree, on: boolean): Tree {
  if (!on) return withSetting(tree, 'ProxyRequests', null)
  return editScope(withSetting(tree, 'ProxyRequests', ['On']), everyUpstream, (rules) =>
    rules.length > 0 ? rules : [directive('Require', 'local')],
  )
}

/** The networks admitted, none meaning this machine alone. Null if the rules say more than that. */
export function proxyClients(tree: Tree): string[] | null {
  const [rule, ...others] = childrenOf(tree, everyUpstream)
  if (!rule || others.length > 0) return null
  const { kind, values } = readRule(rule)
  return kind === 'Require ip' || kind === 'Require local' ? values : null
}

export function withProxyClients(tree: Tree, networks: string[]): Tree {
  const kind = networks.length > 0 ? 'Require ip' : 'Require local'
  return editScope(tree, everyUpstream, (rules) =>
    rules.map((rule) => writeRule(rule, kind, networks)),
  )
}

export function isProxyLevel(tree: Tree, parent: Path): boolean {
  return sectionsAround(tree, parent).some((section) => isNamed(section, 'Proxy', 'ProxyMatch'))
}
