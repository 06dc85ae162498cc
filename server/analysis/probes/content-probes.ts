import { posix } from 'node:path'
import type { Files } from '../../directives/files.ts'
import type { MainServer, Vhost } from '../../model/config.ts'
import { isNamed, walkDirectives } from '../../model/directive.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { OUTSIDE_CLIENT } from './clients.ts'
import { encodePath } from './encode-path.ts'
import { changedPaths, probePaths } from './paths.ts'
import { claimsOf, huntHost, unknownHost, type Contest } from '../reach/claims.ts'

export interface Probe {
  host: string | null
  target: string
}

export interface ContentProbe extends Probe {
  /** Another client to try, if the answer to this machine stays the same. */
  outsider?: string
}

const MANY_PATHS = 100

/**
 * Requests for what one vhost, or with null the main server, serves on either side of a change:
 * the root under each of its names, and every rule under the first.
 */
export function* contentProbes(
  vhost: Vhost | null,
  contest: Contest,
  tables: RoutingTable[],
  files: Files,
): Generator<ContentProbe> {
  const versions = tables.flatMap((table) => {
    const server = vhost ? table.vhost(vhost.id) : table.main
    return server ? [{ server, main: table.main }] : []
  })
  const all = versions.flatMap(({ server, main }) => probePaths(server, main, files))
  const [was, is] = versions
  const changed = () =>
    was && is ? [...changedPaths(was.server, is.server), ...changedPaths(was.main, is.main)] : []
  // A caller with a budget must meet what has changed, though thousands of rules stand before it.
  const paths = new Set(all.length > MANY_PATHS ? ['/', ...changed(), ...all] : all)
  const servers = versions.flatMap(({ server, main }) => [server, main])
  const outsider = servers.some(limitsClients) ? OUTSIDE_CLIENT : undefined
  const everyHost = servers.some(testsHost)
  const ways = waysTo(vhost, contest, everyHost)
  const probe = ({ host, target }: Probe, path: string) => ({
    host,
    target: target === '/' ? path : posix.join(target, path),
    outsider,
  })
  if (everyHost && paths.size > MANY_PATHS) {
    for (const path of paths) for (const way of ways) yield probe(way, path)
    return
  }
  for (const [index, way] of ways.entries()) {
    for (const path of index === 0 || everyHost ? paths : ['/']) yield probe(way, path)
  }
}

function waysTo(vhost: Vhost | null, contest: Contest, withWww: boolean): Probe[] {
  const hosts = vhost
    ? claimsOf(vhost, contest).map((claim) => huntHost([[contest, claim]]).host)
    : [contest.mainName]
  // The commonest rule about host names is about this one.
  const wildcards = withWww
    ? vhost?.serverAliases.filter((alias) => /^\*\.[^*?]+$/.test(alias))
    : []
  for (const alias of wildcards ?? []) hosts.push(`www${alias.slice(1).toLowerCase()}`)
  const isFallback = !vhost || contest.group?.primary === vhost
  if (isFallback) hosts.push(unknownHost(contest))
  const ways: Probe[] = hosts.filter((host) => host !== null).map((host) => ({ host, target: '/' }))
  if (vhost?.serverPath) ways.push({ host: null, target: encodePath(vhost.serverPath) })
  return isFallback ? [...ways, { host: null, target: '/' }] : ways
}

function limitsClients({ directives }: MainServer): boolean {
  return [...walkDirectives(directives)].some(
    ({ directive }) =>
      isNamed(directive, 'Require', 'Allow', 'Deny') && !directive.args.includes('all'),
  )
}

function testsHost({ directives }: MainServer): boolean {
  return [...walkDirectives(directives)].some(({ directive }) =>
    directive.args.some((arg) => /%\{(HTTP_HOST|HTTP:Host|SERVER_NAME)\}/i.test(arg)),
  )
}
