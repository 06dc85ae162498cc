import { parseHost } from '../../model/host-name.ts'
import { orderRules } from '../access/by-order.ts'
import { requirements } from '../access/require.ts'
import { flag, MANY, SERVER, type Definition } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Exchange } from '../exchange.ts'
import type { Family } from '../family.ts'
import { selfScheme } from '../self-url.ts'
import { listSetting, setting } from '../settings.ts'
import { stop, type Stop } from '../stop.ts'
import { resolveDots, unescapePath } from '../url.ts'
import { escapeForUpstream } from './upstream-url.ts'

const forwardProxy = setting(false)
const tunnelPorts = listSetting<[first: number, last: number]>('outer-first')
/** Words, host names and IPs, in lower case. */
export const blockedHosts = listSetting<string>('outer-first')

/** Whether an absolute target names this very vhost, and so is no request to be forwarded. */
function namesThisServer(exchange: Exchange, scheme: string, authority: string): boolean {
  const host = parseHost(authority)
  if (scheme !== selfScheme(exchange) || !host) return false
  const port = host.port ?? (scheme === 'https' ? 443 : 80)
  const { server } = exchange.visit
  const addresses = [`${host.name}:${port}`, `${host.name}:*`]
  if (server.vhost?.addresses.some((address) => addresses.includes(address))) return true
  return port === server.port && host.name === server.name
}

/** One spelling of a URL that a client names, so that no other slips past a `<Proxy>` section. */
export function canonicalUrl(url: string): string {
  const [, origin, path] = /^([^/]*\/\/[^/]*)(\/.*)$/s.exec(url) ?? []
  if (origin === undefined || path === undefined) return url
  const parts = path.split(/(%2f|%00)/i)
  const spelled = parts.map((part, at) => (at % 2 ? part : escapeForUpstream(unescapePath(part))))
  return origin + resolveDots(spelled.join(''))
}

export function detectForwardRequest(exchange: Exchange): Stop | undefined {
  if (!exchange.settings.get(forwardProxy) || exchange.previous) return undefined
  const { target } = exchange.visit.request
  if (exchange.method === 'CONNECT') {
    if (!exchange.visit.host?.port) return stop(400, 'CONNECT needs a host and a port.')
    return forward(exchange, `${exchange.visit.host.name}:${exchange.visit.host.port}`, '')
  }
  const [, scheme, authority = ''] = /^([a-z][a-z0-9+.-]*):\/\/([^/?]*)/i.exec(target) ?? []
  if (!scheme || namesThisServer(exchange, scheme.toLowerCase(), authority)) return undefined
  if (/%(?![0-9a-f]{2})/i.test(exchange.uri))
    return stop(400, 'The path has a % that is no escape.')
  return forward(exchange, `${scheme}://${authority}`.toLowerCase(), exchange.uri)
}

function forward(exchange: Exchange, origin: string, path: string): undefined {
  exchange.proxy = 'forward'
  exchange.uri = origin + path
  exchange.filename = `proxy:${exchange.uri}`
  exchange.trace?.('map', 'won', `ProxyRequests is on, so this is a request to fetch ${origin}.`)
}

export function refuseUnguarded({ proxy, settings }: Exchange): Stop | undefined {
  if (proxy !== 'forward' || settings.get(requirements) || settings.get(orderRules)) return
  return stop(403, 'No access rule covers this forward proxy. Add a Proxy section with Require.')
}

/** By name alone. The address is checked when it is dialled. */
export function refuseBlocked({ settings }: Exchange, host: string): Stop | undefined {
  const word = settings.get(blockedHosts).find((one) => one === '*' || host.includes(one))
  return word === undefined ? undefined : stop(403, `ProxyBlock ${word} forbids ${host}.`)
}

export function refusePort({ settings }: Exchange, port: number): Stop | undefined {
  const ranges = settings.get(tunnelPorts)
  const listed = ranges.some(([first, last]) => port >= first && port <= last)
  if (ranges.length === 0 ? port === 443 || port === 563 : listed) return undefined
  return stop(403, `AllowCONNECT doesn't allow a tunnel to port ${port}.`)
}

function parsePorts(word: string): [number, number] {
  const [, first, last = first] = /^(\d{1,5})(?:-(\d{1,5}))?$/.exec(word) ?? []
  if (first) return [Number(first), Number(last)]
  throw new InvalidDirective(`"${word}" must be a port, or a range such as 8000-8100.`)
}

export const forwardDirectives: Definition[] = [
  {
    name: 'ProxyRequests',
    ...SERVER,
    help: 'Acts as a forward proxy, for the clients that a Proxy section admits.',
    needs: ([word]) =>
      word?.toLowerCase() === 'on' ? ['mod_proxy_http', 'mod_proxy_connect'] : [],
    ...flag(forwardProxy),
  },
  {
    name: 'ProxyBlock',
    ...SERVER,
    syntax: '*|word|host|IP …',
    help: 'Hosts that are never proxied to, by a part of their name or by their address.',
    args: MANY,
    guards: true,
    compile(words, { settings }) {
      settings.append(blockedHosts, ...words.map((word) => word.toLowerCase()))
    },
  },
]

export const tunnels: Family = {
  module: 'mod_proxy_connect',
  directives: [
    {
      name: 'AllowCONNECT',
      ...SERVER,
      syntax: 'port[-port] …',
      help: 'The ports that a forward-proxy client may tunnel to, in place of 443 and 563.',
      args: MANY,
      guards: true,
      needs: () => ['mod_proxy'],
      compile(words, { settings }) {
        settings.append(tunnelPorts, ...words.map(parsePorts))
      },
    },
  ],
}
