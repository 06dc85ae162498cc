import type { Vhost } from '../../model/config.ts'
import { isNamed, type Directive } from '../../model/directive.ts'
import type { Served } from '../../model/routing-map.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { documentRootOf } from './document-root.ts'
import { activeDirectives, flagOf, lastNamed, readRule, type Placed } from './rule.ts'
import { serversBehind } from './upstreams.ts'

type Summary = Omit<Served, 'source'>
type Entry = Summary & { rank: number; at: number[] }

const MAX_SERVED = 12
// The order in which Apache's modules get to map a URL.
const RANKS = { section: 0, rewrite: 1, proxy: 2, redirect: 3, alias: 4, rest: 5 }
const EVERY_PATH = /^\^?\/?\??\(?(\.[*+]\)?\$?)?$/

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
  const exempt = activeDirectives(server.directives).some(
    ({ directive }) => readRule(directive)?.target === '!',
  )
  for (const { kind, path, target, at } of entriesOf(server.directives, exempt)) {
    const behind = kind === 'upstream' ? serversBehind(table, vhost, target) : {}
    served.push({ kind, path, target, ...behind, source: { vhostId, path: at } })
    if (path === '/') return served.slice(-MAX_SERVED)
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

/** With `exempt`, some paths are kept from the proxy, so the rules behind it still count. */
function entriesOf(directives: Directive[], exempt: boolean): Entry[] {
  const rewrites = flagOf(directives, 'RewriteEngine')
  const placed = activeDirectives(directives)
  const entries = placed.flatMap(({ directive, path: at }, index): Entry[] => {
    if (isNamed(directive, 'Location')) return locationEntries({ directive, path: at })
    const rule = readRule(directive)
    if (!rule || rule.target === '!' || (rule.family === 'rewrite' && !rewrites)) return []
    const previous = placed[index - 1]?.directive
    const conditional = rule.family === 'rewrite' && previous && isNamed(previous, 'RewriteCond')
    const always = rule.isPattern && EVERY_PATH.test(rule.path) && !conditional
    const path = conditional ? `${rule.path} (if its conditions hold)` : always ? '/' : rule.path
    const what = targetOf(directive, rule.family, rule.target, always)
    return what ? [{ ...what, path, rank: RANKS[rule.family], at }] : []
  })
  const rankOf = ({ rank, path }: Entry) =>
    exempt && rank === RANKS.proxy && path === '/' ? RANKS.rest : rank
  return entries.sort((a, b) => rankOf(a) - rankOf(b))
}

function targetOf(
  { name, args }: Directive,
  family: keyof typeof RANKS,
  target: string,
  always: boolean,
): Omit<Summary, 'path'> | null {
  if (family === 'proxy') return { kind: 'upstream', target }
  if (family === 'alias') {
    return { kind: /match$/i.test(name) && !target.includes('$') ? 'page' : 'folder', target }
  }
  if (family === 'redirect') {
    return target ? { kind: 'redirect', target } : { kind: 'refusal', target: args[0] ?? '' }
  }
  const flags = args[2] ?? ''
  if (/[[,](P|proxy)[,\]]/i.test(flags)) return { kind: 'upstream', target }
  const status = /[[,](?:R|redirect)=([45]\d\d)/i.exec(flags)?.[1]
  if (status) return { kind: 'refusal', target: status }
  if (/[[,](F|forbidden)[,\]]/i.test(flags)) return { kind: 'refusal', target: '403' }
  if (/[[,](G|gone)[,\]]/i.test(flags)) return { kind: 'refusal', target: '410' }
  if (/[[,](R|redirect)[=,\]]/i.test(flags) || /^\w+:\/\//.test(target)) {
    return { kind: 'redirect', target }
  }
  return always && /^\/[^$%]*$/.test(target) ? { kind: 'page', target } : null
}

function locationEntries({ directive: location, path: parent }: Placed): Entry[] {
  const [path = ''] = location.args
  return activeDirectives(location.children ?? [], parent).flatMap(
    ({ directive, path: at }): Entry[] => {
      const [first = '', second = ''] = directive.args
      if (isNamed(directive, 'ProxyPass') && first !== '!') {
        return [{ kind: 'upstream', path, target: first, rank: RANKS.proxy, at }]
      }
      const alone = location.children?.length === 1
      const denies = isNamed(directive, 'Require') && second.toLowerCase() === 'denied' && alone
      return denies ? [{ kind: 'refusal', path, target: '403', rank: RANKS.section, at }] : []
    },
  )
}
