import ipaddr from 'ipaddr.js'
import { canonicalIp } from '../model/address.ts'
import type { Source } from '../model/source.ts'
import { MANY, SERVER, value, type Definition } from './definition.ts'
import { Unsupported } from './errors.ts'
import type { Exchange } from './exchange.ts'
import type { Family } from './family.ts'
import { looksLikeNetwork, parseNetwork, type Network } from './network.ts'
import { setting } from './settings.ts'

const clientHeader = setting<{ name: string; source: Source } | null>(null)
const proxiesHeader = setting<string | null>(null)
/** An internal proxy may vouch for a private address; a trusted one only for a public one. */
const proxies = setting<{ network: Network; internal: boolean }[]>([])

function isPrivate(ip: string): boolean {
  const address = ipaddr.parse(ip)
  if (address.kind() === 'ipv6') return ((address.toByteArray()[0] ?? 0) & 0xe0) !== 0x20
  return ['private', 'linkLocal', 'loopback'].includes(address.range())
}

function findClient(exchange: Exchange): undefined {
  const { settings, visit } = exchange
  const header = settings.get(clientHeader)
  const listed = header && exchange.header(header.name)
  if (!header || !listed || exchange.previous) return
  const hops = listed.split(',').map((hop) => hop.trim())
  const known = settings.get(proxies)
  const passed: string[] = []
  let client = visit.client
  // With no proxies listed, Apache takes every peer for a trusted one.
  let internal = known.length > 0
  while (hops.length > 0) {
    const proxy = known.find(({ network }) => network(client))
    if (known.length > 0 && !proxy) break
    internal &&= proxy?.internal ?? true
    const next = canonicalIp(hops.at(-1) ?? '')
    if (next === null || (!internal && isPrivate(next))) break
    if (!internal) passed.unshift(client)
    client = next
    hops.pop()
  }
  if (client === visit.client) {
    exchange.trace?.(
      'request',
      'lost',
      `${header.name} from ${client} isn't believed.`,
      header.source,
    )
    return
  }
  exchange.trace?.('request', 'won', `${header.name} makes the client ${client}.`, header.source)
  visit.client = client
  exchange.setRequestHeader(header.name, hops.length > 0 ? hops.join(', ') : undefined)
  const record = settings.get(proxiesHeader)
  if (record !== null && passed.length > 0) exchange.setRequestHeader(record, passed.join(', '))
}

function proxyList(name: string, internal: boolean, help: string): Definition {
  return {
    name,
    ...SERVER,
    syntax: 'network …',
    help,
    args: MANY,
    guards: true,
    compile(words, { settings }) {
      for (const word of words.flatMap((one) =>
        one === 'localhost' ? ['127.0.0.1', '::1'] : one,
      )) {
        if (!looksLikeNetwork(word)) throw new Unsupported(`Give the IP of ${word}, not its name.`)
        settings.append(proxies, { network: parseNetwork(word), internal })
      }
    },
  }
}

export const remoteIp: Family = {
  module: 'mod_remoteip',
  directives: [
    {
      name: 'RemoteIPHeader',
      ...SERVER,
      help: "The header in which a proxy in front passes the client's IP.",
      ...value(clientHeader, 'header', (name, { source }) => ({ name, source })),
    },
    {
      name: 'RemoteIPProxiesHeader',
      ...SERVER,
      help: 'A request header to list the trusted proxies that the request came through.',
      ...value(proxiesHeader, 'header', (name) => name),
    },
    proxyList('RemoteIPInternalProxy', true, 'Proxies that are believed about any client.'),
    proxyList('RemoteIPTrustedProxy', false, 'Proxies that are believed about public addresses.'),
  ],
  arrive: findClient,
}
