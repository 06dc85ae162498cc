import { balancersOf } from '../directives/proxy/balancer.ts'
import {
  parseBalancerUrl,
  parseUpstreamUrl,
  serverLabel,
  speaksHttp,
} from '../directives/proxy/upstream-url.ts'
import type { Balancer } from '../directives/proxy/upstream.ts'
import { flagOf, lastNamed, offersOf, takesEveryPath, upstreamsIn } from '../directives/read.ts'
import { parseFastCgiUrl, speaksFastCgi } from '../directives/scripts/fastcgi-url.ts'
import type { MainServer, Vhost } from '../model/config.ts'
import type { Served } from '../model/routing-map.ts'
import { serverFor } from '../routing/compile-server.ts'
import type { RoutingTable } from '../routing/table.ts'
import { documentRootOf, holds } from './tree.ts'

const MAX_SERVED = 12

/**
 * What a vhost, or with null the main server, hands out, in the order that it is tried. This labels
 * the rules as they are written. What one request gets is for the preview to say.
 */
export function servedBy(table: RoutingTable, vhost: Vhost | null): Served[] {
  const server = vhost ?? table.main
  const vhostId = vhost?.id ?? null
  const served: Served[] = []
  const forwarding = lastNamed(server.directives, 'ProxyRequests')
  if (forwarding && flagOf(server.directives, 'ProxyRequests')) {
    const source = { vhostId, path: forwarding.path }
    served.push({ kind: 'forward-proxy', path: '*', target: '', source })
  }
  for (const offer of offersOf(server.directives)) {
    const { kind, target, conditional, at } = offer
    const path = conditional ? `${offer.path} (if its conditions hold)` : offer.path
    const behind = kind === 'upstream' ? serversBehind(table, vhost, target) : {}
    served.push({ kind, path, target, ...behind, source: { vhostId, path: at } })
    if (takesEveryPath(offer)) return served.slice(-MAX_SERVED)
  }
  const root = virtualRootOf(table, vhost) ?? plainRootOf(table, vhost)
  if (root === null) return served.slice(-MAX_SERVED)
  return [...served.slice(0, MAX_SERVED - 1), { kind: 'folder', path: '/', ...root }]
}

type Root = Pick<Served, 'target' | 'source'>

function virtualRootOf({ main }: RoutingTable, vhost: Vhost | null): Root | null {
  for (const owner of new Set([vhost, null])) {
    const last = lastNamed(
      (owner ?? main).directives,
      'VirtualDocumentRoot',
      'VirtualDocumentRootIP',
    )
    if (!last) continue
    const [target = ''] = last.directive.args
    const source = { vhostId: owner?.id ?? null, path: last.path }
    return target.toLowerCase() === 'none' ? null : { target, source }
  }
  return null
}

function plainRootOf({ main }: RoutingTable, vhost: Vhost | null): Root | null {
  const target = documentRootOf(vhost ?? main, main)
  const vhostId = vhost?.documentRoot ? vhost.id : null
  return target === null ? null : { target, source: { vhostId, field: 'documentRoot' } }
}

/** What a server's own directives say of upstreams, read as text. */
export interface NamedUpstreams {
  /** By label, each with the place of the first directive that names it. */
  servers: Map<string, number[]>
  /** Whether a rule makes up a server's name for each request. */
  computed: boolean
  hasMembers: boolean
}

const namesServer = (url: string) => speaksHttp(url) || speaksFastCgi(url)

function labelOf(url: string): string | null {
  const fixed = url.replace(/(?<=:\d+)[$%].*/s, '')
  const at = parseUpstreamUrl(fixed) ?? parseFastCgiUrl(fixed)
  return at && serverLabel(at)
}

const named = new WeakMap<MainServer, NamedUpstreams | null>()

/** Null if it names none. */
export function namedUpstreams(server: MainServer): NamedUpstreams | null {
  const known = named.get(server)
  if (known !== undefined) return known
  const hasMembers = holds(server.directives, 'BalancerMember')
  const found: NamedUpstreams = { servers: new Map(), computed: false, hasMembers }
  for (const { url, path } of upstreamsIn(server.directives)) {
    if (!namesServer(url) && !/^[$%]/.test(url)) continue
    const label = labelOf(url)
    if (label === null) found.computed = true
    else if (!found.servers.has(label)) found.servers.set(label, path)
  }
  const result = found.servers.size > 0 || found.computed || found.hasMembers ? found : null
  named.set(server, result)
  return result
}

/** The balancers to which a vhost, or with null the main server, adds members, with those members. */
export function ownBalancers(table: RoutingTable, vhost: Vhost | null): Balancer[] {
  if (!namedUpstreams(vhost ?? table.main)?.hasMembers) return []
  const all = balancersOf(serverFor(table.main, vhost).settings).values()
  return [...all].flatMap((balancer) => {
    const members = balancer.members.filter(({ source }) => source.vhostId === (vhost?.id ?? null))
    return members.length > 0 ? { ...balancer, members } : []
  })
}

/** What the map shows behind a target that it proxies to. */
function serversBehind(
  table: RoutingTable,
  vhost: Vhost | null,
  target: string,
): Pick<Served, 'servers'> {
  const name = parseBalancerUrl(target)?.name
  if (name === undefined) {
    const label = labelOf(target)
    return label === null ? {} : { servers: [label] }
  }
  const balancer = balancersOf(serverFor(table.main, vhost).settings).get(name)
  return { servers: balancer?.members.map(({ url }) => url) ?? [] }
}
