import type { Config, MainServer, Vhost } from '../../model/config.ts'
import { isNamed, type Directive } from '../../model/directive.ts'
import { isWildcard, parseServerName, wildcardMatches } from '../../model/host-name.ts'
import { directiveLine } from '../../syntax/print.ts'
import { ADDRESS_ALIAS_BEGIN, END, FORWARD_PROXY_BLOCK, NO_OVERRIDES_BLOCK } from '../markers.ts'
import { cacheGuards } from './cache-lines.ts'
import { logFormatsFor } from './log-formats.ts'

/** What Apache must be told to answer as Hostyard does. Import leaves these lines out again. */
export function additionsFor(config: Config): { main: string[]; vhosts: Map<Vhost, string[]> } {
  const { main } = config
  const vhosts = addressAliases(config.vhosts)
  const mainGuarded = guardsEveryProxyRequest(main)
  const inMain = !mainGuarded && proxiesForward(main)
  for (const vhost of mainGuarded || inMain ? [] : config.vhosts) {
    if (!vhost.enabled || !proxiesForward(vhost) || guardsEveryProxyRequest(vhost)) continue
    vhosts.set(vhost, [...(vhosts.get(vhost) ?? []), ...FORWARD_PROXY_BLOCK])
  }
  const cache = cacheGuards(config)
  for (const vhost of cache.vhosts) vhosts.set(vhost, [...(vhosts.get(vhost) ?? []), ...cache.main])
  const proxyGuard = inMain ? FORWARD_PROXY_BLOCK : []
  return {
    main: [...NO_OVERRIDES_BLOCK, ...logFormatsFor(config), ...proxyGuard, ...cache.main],
    vhosts,
  }
}

function proxiesForward({ directives }: Pick<MainServer, 'directives'>): boolean {
  return directives.some((one) =>
    one.children
      ? proxiesForward({ directives: one.children })
      : isNamed(one, 'ProxyRequests') && one.args[0]?.toLowerCase() === 'on',
  )
}

/** A narrower `Require` needs no check: it stands after the added one, and so replaces it. */
function guardsEveryProxyRequest({ directives }: MainServer): boolean {
  return directives.some((one) => isNamed(one, 'Proxy') && one.args[0] === '*' && holdsRule(one))
}

/** A rule inside an `<If…>` section may not apply, so it doesn't count. */
function holdsRule({ children = [] }: Directive): boolean {
  return children.some(
    (one) =>
      isNamed(one, 'Require', 'Order', 'Allow', 'Deny') ||
      (!/^(?:If|Else)/i.test(one.name) && holdsRule(one)),
  )
}

/** A host name that stood as an address answers only where no name or alias does. */
function addressAliases(all: readonly Vhost[]): Map<Vhost, string[]> {
  const result = new Map<Vhost, string[]>()
  if (all.every(({ addressNames }) => addressNames.length === 0)) return result
  const vhosts = all.filter(({ enabled }) => enabled)
  const claimed = new Set<string>()
  const wildcards = new Map<string, string[]>()
  for (const { addresses, serverName, serverAliases } of vhosts) {
    const names = [parseServerName(serverName ?? '').name, ...serverAliases]
    for (const address of addresses) {
      for (const name of names.map((one) => one.toLowerCase())) {
        if (!isWildcard(name)) claimed.add(`${address} ${name}`)
        else if (!wildcards.get(address)?.push(name)) wildcards.set(address, [name])
      }
    }
  }
  for (const vhost of vhosts) {
    const free = vhost.addressNames.filter(
      ({ name, address }) =>
        address !== null &&
        !claimed.has(`${address} ${name}`) &&
        !wildcards.get(address)?.some((pattern) => wildcardMatches(pattern, name)),
    )
    if (free.length === 0) continue
    const names = [...new Set(free.map(({ name }) => name))]
    result.set(vhost, [ADDRESS_ALIAS_BEGIN, directiveLine('ServerAlias', names), END])
  }
  return result
}
