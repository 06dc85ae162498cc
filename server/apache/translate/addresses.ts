import {
  formatAddress,
  parsePort,
  parseVhostAddress,
  splitHostPort,
  type Address,
} from '../../model/address.ts'
import { toAsciiName } from '../../model/host-name.ts'
import { excerpt } from '../../syntax/config-error.ts'
import { invalid, type Node } from '../node.ts'

export type ResolvedNames = ReadonlyMap<string, readonly string[]>

interface ReadAddress {
  /** Empty if a name didn't resolve or a variable has no value. */
  addresses: string[]
  /** The host name, if one stood in place of an IP. */
  name: string | null
  port: Address['port']
}

/** The host name in an argument of `<VirtualHost>`, `Listen` or the like, if it has one. */
export function hostNameIn(text: string): string | null {
  const { host } = splitHostPort(text)
  if (parseVhostAddress(host) || /^[\d.]*$/.test(host)) return null
  const name = toAsciiName(host).toLowerCase()
  return /^[\w.-]{1,253}$/.test(name) ? name : null
}

export function readAddress(
  text: string,
  defaultPort: Address['port'],
  resolved: ResolvedNames,
  node: Node,
): ReadAddress {
  const { host, port: written } = splitHostPort(text)
  const port = written === null ? defaultPort : written === '*' ? '*' : parsePort(written)
  if (text.includes('${')) return { addresses: [], name: null, port: port ?? '*' }
  const name = hostNameIn(text)
  const ips = (name === null ? [host] : (resolved.get(name) ?? [])).map(
    (ip) => parseVhostAddress(ip)?.ip ?? null,
  )
  if (port === null || ips.includes(null)) {
    const cause = port === null ? 'its port must be from 1 to 65535' : 'it has no IP or host name'
    throw invalid(node, `"${excerpt(text)}" is not an address for ${node.name}: ${cause}.`)
  }
  return { addresses: ips.flatMap((ip) => (ip ? formatAddress({ ip, port }) : [])), name, port }
}
