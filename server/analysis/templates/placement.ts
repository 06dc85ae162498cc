import { formatAddress } from '../../model/address.ts'
import type { Vhost } from '../../model/config.ts'
import { claimsOf, isRealName } from '../reach/claims.ts'
import { addressParts, isOnPort, type Endpoint } from '../reach/endpoints.ts'
import type { RequestFinder } from '../reach/request-finder.ts'
import type { Site } from './recipe.ts'

/** Whether a vhost that is put in front would leave this group's first site a name to be reached by. */
function isNamed(finder: RequestFinder, address: string): boolean {
  const scope = finder.scope(address)
  const hasName = (vhost: Vhost) => claimsOf(vhost, scope).some(isRealName)
  return scope.group?.members().some(hasName) ?? false
}

/** The endpoints of an address, less those that a template gives to a site of their own. */
export function strayEndpoints(finder: RequestFinder, address: string, sites: Site[]): Endpoint[] {
  const own = sites.flatMap(({ addresses, primary }) => (primary ? [] : addresses))
  return finder.listenedAt(address).filter((at) => !own.includes(formatAddress(at)))
}

/**
 * A template asks for a port, and means the connections to it. A site on `*:port` gets none where
 * the port's sites name their IPs, and takes them all from sites on `*:*`. There it joins those
 * sites instead. `survey` is of the config with the template's listeners, and without its sites.
 */
export function placed(finder: RequestFinder, site: Site, all: Site[], usualPort: number): Site[] {
  const [address = ''] = site.addresses
  const { ip, port: own } = addressParts(address)
  if (ip !== '*') return [site]
  const port = own === '*' ? usualPort : own
  const takerOf = (at: { ip: string; port: number }) =>
    finder.table.groupFor(at.ip, at.port)?.address
  const takers = (on: string) => strayEndpoints(finder, on, all).map(takerOf)
  const isOpen = takers(address).some(
    (taker) =>
      taker === undefined || taker === address || (taker === '*:*' && !isNamed(finder, taker)),
  )
  if (isOpen && !site.everyIp) return [site]
  const ofIps = finder.ipAddresses.filter((one) => isOnPort(one, port)).flatMap(takers)
  const groups = [...new Set([...takers(`*:${port}`), ...ofIps])].filter(
    (one): one is string => one !== undefined && one !== address && isNamed(finder, one),
  )
  const addresses = [...(isOpen || groups.length === 0 ? [address] : []), ...groups]
  // A primary takes the TLS settings of its group, so each group gets its own.
  return site.primary
    ? addresses.map((one) => ({ ...site, addresses: [one] }))
    : [{ ...site, addresses }]
}
