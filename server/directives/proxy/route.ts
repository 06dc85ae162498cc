import { parseTimeout, SERVER, value, type Definition } from '../definition.ts'
import type { Exchange } from '../exchange.ts'
import type { Reply } from '../family.ts'
import { listItems } from '../header-list.ts'
import { silenceLimit } from '../limits/connections.ts'
import { setting, type Settings } from '../settings.ts'
import { stop, type Stop } from '../stop.ts'
import { withQuery } from '../url.ts'
import { balancersOf, sessionRoute, upstreamId } from './balancer.ts'
import { declarations } from './declarations.ts'
import { blockedHosts, refuseBlocked, refusePort } from './forward.ts'
import { headerChanges } from './messages.ts'
import type { UpstreamParameters } from './parameters.ts'
import { upstreamTls } from './tls.ts'
import {
  escapeForUpstream,
  parseBalancerUrl,
  parseUpstreamUrl,
  serverLabel,
  speaksHttp,
} from './upstream-url.ts'
import type { Destination, Link, Upstream } from './upstream.ts'

/** A chain may pass through this server, or others of its kind, a few times on purpose. */
export const MOST_HOPS = 10

const proxyTimeout = setting<number | null>(null)
const links = new WeakMap<Settings, Link>()

export function linkOf(settings: Settings): Link {
  const known = links.get(settings)
  if (known) return known
  const timeout = settings.get(proxyTimeout) ?? settings.get(silenceLimit)
  const link = { timeout, tls: upstreamTls(settings), blocked: settings.get(blockedHosts) }
  links.set(settings, link)
  return link
}

/** As in Apache, parameters go with the longest declared URL, whichever rule led to it. */
function parametersFor(settings: Settings, url: string): UpstreamParameters {
  let longest = ''
  let found: UpstreamParameters = {}
  for (const { kind, url: prefix, parameters } of settings.get(declarations)) {
    if (kind !== 'upstream' || prefix.length < longest.length || !url.startsWith(prefix)) continue
    if (/\d$/.test(prefix) && /\d/.test(url.charAt(prefix.length))) continue
    found = prefix === longest ? { ...found, ...parameters } : parameters
    longest = prefix
  }
  return found
}

function toServer(exchange: Exchange, url: string): Destination | Stop {
  if (!speaksHttp(url)) return stop(503, `${url} isn't an HTTP, HTTPS or WebSocket URL.`)
  const at = parseUpstreamUrl(url)
  if (!at) return stop(400, `${url} isn't a well-formed URL.`)
  const { settings, visit, proxy } = exchange
  const id = upstreamId(visit.server.vhost?.id ?? null, serverLabel(at))
  const parameters = proxy === 'forward' ? {} : parametersFor(settings, url)
  return { kind: 'server', upstream: { id, at, parameters } }
}

function toBalancer(exchange: Exchange, name: string, path: string): Destination | Stop {
  const balancer = balancersOf(exchange.settings).get(name)
  if (!balancer?.members.length) return stop(503, `${name} has no members.`, balancer?.source)
  const session = sessionRoute(balancer, path, exchange)
  if (exchange.trace) {
    const { members, parameters, source } = balancer
    const sticky = members.find((member) => member.parameters.route === session)
    const text = sticky
      ? `The session's route ${session} asks ${name} for ${sticky.url}.`
      : `${name} chooses ${parameters.lbmethod ?? 'byrequests'} among ${members.map(({ url }) => url).join(', ')}.`
    exchange.trace('map', 'note', text, sticky?.source ?? source)
  }
  return { kind: 'balancer', balancer, path, session }
}

function upgradeFor({ visit, headersIn, trace }: Exchange, upstreams: Upstream[]): string | null {
  const asked = headersIn.upgrade
  if (asked === undefined || visit.request.version !== '1.1') return null
  const protocols = listItems(asked.toLowerCase())
  const allowed = upstreams.some(({ at, parameters }) => {
    const { upgrade = at.webSocket ? 'websocket' : '' } = parameters
    return (
      upgrade === '*' || upgrade === 'any' || (protocols.length === 1 && protocols[0] === upgrade)
    )
  })
  const text = allowed
    ? `The upstream may switch the connection to ${asked}.`
    : `Upgrade is dropped, since the upstream has no upgrade=${protocols[0]}.`
  trace?.('map', 'note', text)
  return allowed ? asked : null
}

function refuseUpstream(exchange: Exchange, { at }: Upstream, link: Link): Stop | undefined {
  if (at.secure && !link.tls) return stop(500, `${at.origin} needs SSLProxyEngine On.`)
  return refuseBlocked(exchange, at.host)
}

/** The URL that the request is to be passed to, if it is to be passed on at all. */
function urlToFetch(exchange: Exchange): string | null {
  const { proxy, filename, handler, query } = exchange
  if (filename === null) return null
  if (proxy) return filename.startsWith('proxy:') ? withQuery(filename.slice(6), query) : null
  if (!handler?.startsWith('proxy:')) return null
  exchange.proxy = 'reverse'
  return withQuery(handler.slice(6) + escapeForUpstream(filename), query)
}

export function routeRequest(exchange: Exchange): Reply | undefined {
  const upstream = urlToFetch(exchange)
  if (upstream === null) return undefined
  if (/[^!-~\x80-\xff]/.test(upstream)) {
    return stop(403, "The upstream's URL would hold a space or a control character.")
  }
  const forward = exchange.proxy === 'forward'
  const tunnel = exchange.method === 'CONNECT'
  if (tunnel && !forward) return stop(405, 'Only a forward proxy opens tunnels.')
  // A client may name neither a socket nor a balancer.
  if (forward && !tunnel && !/^(http|ws)s?:/i.test(upstream)) {
    return stop(403, `The forward proxy can't fetch ${upstream}.`)
  }
  const balanced = parseBalancerUrl(upstream)
  const to = balanced
    ? toBalancer(exchange, balanced.name, balanced.path)
    : toServer(exchange, tunnel ? `http://${upstream}` : upstream)
  if (to.kind === 'stop') return to

  const link = linkOf(exchange.settings)
  const upstreams = to.kind === 'server' ? [to.upstream] : to.balancer.members
  for (const one of upstreams) {
    const refusal =
      refuseUpstream(exchange, one, link) ?? (tunnel ? refusePort(exchange, one.at.port) : null)
    if (refusal) return refusal
  }
  const headers = headerChanges(exchange)
  const upgrade = upgradeFor(exchange, upstreams)
  return { kind: 'proxy', upstream, route: { to, link, headers, upgrade } }
}

export const timeoutDirective: Definition = {
  name: 'ProxyTimeout',
  ...SERVER,
  help: 'How long an upstream may stay silent. It is Timeout by default.',
  ...value(proxyTimeout, 'seconds', parseTimeout),
}
