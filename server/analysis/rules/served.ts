import { flagOf, lastNamed, offersOf, takesEveryPath } from '../../directives/read.ts'
import type { Vhost } from '../../model/config.ts'
import type { Served } from '../../model/routing-map.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { documentRootOf } from './document-root.ts'
import { serversBehind } from './upstreams.ts'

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
