import type {
  MapGroup,
  MapListener,
  MapVhost,
  RoutingMap,
  Served,
} from '../../model/routing-map.ts'
import { indented } from '../output.ts'
import { section } from './outcome.ts'

export function mapLines({ listeners, groups, main, unreachable, totalUnreachable }: RoutingMap) {
  const unlisted = totalUnreachable - unreachable.length
  return [
    ...(listeners.length > 0 ? listeners.flatMap(listenerLines) : ['Nothing listens.']),
    ...groups.flatMap((group) => ['', ...groupLines(group)]),
    '',
    `Main server${main.request ? '' : ' (no request falls to it)'}`,
    ...indented(main.serves.length > 0 ? main.serves.map(servedLine) : ['Serves nothing.']),
    ...section('\nUnreachable', [
      ...unreachable.map(({ label, reason }) => `${label}: ${reason}`),
      ...(unlisted > 0 ? [`And ${unlisted} more.`] : []),
    ]),
  ]
}

function listenerLines({ address, coveredBy, routes }: MapListener): string[] {
  return [
    `Listen ${address}${coveredBy ? ` (covered by ${coveredBy})` : ''}`,
    ...indented(routes.map(({ label, group }) => `${label} -> ${group ?? 'the main server'}`)),
  ]
}

function groupLines({ address, https, unreachable, vhosts }: MapGroup): string[] {
  const name = https ? `${address} HTTPS` : address
  const title = unreachable ? `${name} (unreachable: ${unreachable})` : name
  return [title, ...indented(vhosts.flatMap(vhostLines))]
}

function vhostLines(vhost: MapVhost): string[] {
  const { order, label, role, serverAliases, serverPath, serves, unreachable } = vhost
  return [
    `${order}. ${label} (${role})`,
    ...indented([
      ...(serverAliases.length > 0 ? [`aliases: ${serverAliases.join(' ')}`] : []),
      ...(serverPath === null ? [] : [`with no Host: ${serverPath}`]),
      ...serves.map(servedLine),
      ...(unreachable ? [`unreachable: ${unreachable}`] : []),
    ]),
  ]
}

function servedLine({ kind, path, target, servers = [] }: Served): string {
  const members = /^balancer:/i.test(target) ? `(${servers.join(', ') || 'no members'})` : ''
  return `${path} -> ${kind} ${target} ${members}`.trim()
}
