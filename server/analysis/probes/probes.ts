import { posix } from 'node:path'
import type { Files } from '../../directives/files.ts'
import type { MainServer, Vhost } from '../../model/config.ts'
import { isNamed, walkDirectives } from '../../model/directive.ts'
import type { PreviewRequest } from '../../model/preview.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { claimsOf, findHost, unknownHost, type NameScope } from '../reach/claims.ts'
import { requestAt, type RequestFinder } from '../reach/request-finder.ts'
import { plainName } from '../reach/sample-name.ts'
import { encodePath } from '../url.ts'
import { changedPaths, probePaths } from './paths.ts'

/** Addresses reserved for documentation, which stand for anyone on the internet. */
export const OUTSIDE_CLIENT = '203.0.113.9'
export const OTHER_OUTSIDE_CLIENT = '198.51.100.9'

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
  scope: NameScope,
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
  const ways = waysTo(vhost, scope, everyHost)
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

function waysTo(vhost: Vhost | null, scope: NameScope, withWww: boolean): Probe[] {
  const hosts = vhost
    ? claimsOf(vhost, scope).map((claim) => findHost([[scope, claim]]).host)
    : [scope.mainName]
  // The commonest rule about host names is about this one.
  const wildcards = withWww
    ? vhost?.serverAliases.filter((alias) => /^\*\.[^*?]+$/.test(alias))
    : []
  for (const alias of wildcards ?? []) hosts.push(`www${alias.slice(1).toLowerCase()}`)
  const isFallback = !vhost || scope.group?.primary === vhost
  if (isFallback) hosts.push(unknownHost(scope))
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

/**
 * Requests that exercise all that answers at one endpoint. The first round has `/` under every
 * name, so that a caller with a limit still meets each vhost.
 */
export function* configProbes(
  finder: RequestFinder,
  endpoint: { ip: string; port: number },
): Generator<PreviewRequest> {
  const { table, around } = finder
  const scope = finder.scopeAt(endpoint)
  const servers = scope.group?.members() ?? [null]
  const seen = new Set<string>()
  function* once(host: string | null, target: string, method?: string) {
    const key = JSON.stringify([host, target, method])
    if (!seen.has(key)) yield { ...requestAt(endpoint, host, target), ...(method && { method }) }
    seen.add(key)
  }

  yield* once('unknown.invalid', '/')
  yield* once(null, '/')
  for (const vhost of servers) {
    for (const { pattern } of vhost ? claimsOf(vhost, scope) : []) {
      yield* once(plainName(pattern), '/')
    }
  }
  for (const vhost of servers) {
    for (const { host, target } of contentProbes(vhost, scope, [table], around.files)) {
      yield* once(host, target)
      if (target === '/') yield* once(host, target, 'HEAD')
    }
  }
}
