import { formatAddress } from '../model/address.ts'
import { isWildcard } from '../model/host-name.ts'
import type { Matrix, MatrixQuery } from '../model/matrix.ts'
import { chooseVhost } from '../routing/choose.ts'
import type { RoutingTable } from '../routing/table.ts'
import { claimsOf, findHost, unknownHost, winningClaim, type Claim } from './reach/claims.ts'
import { allEndpoints, type Endpoint } from './reach/endpoints.ts'
import { plainName } from './reach/sample-name.ts'
import { RequestFinder } from './reach/request-finder.ts'
import type { Surroundings } from './surroundings.ts'
import { vhostRef } from './answers.ts'

type Row = Matrix['rows'][number]

/** Which vhost answers each host name on each IP and port. */
export function routingMatrix(
  table: RoutingTable,
  query: MatrixQuery,
  around: Surroundings,
): Matrix {
  const finder = new RequestFinder(table, around)
  const endpoints = allEndpoints([table], around.localIps).sort(
    (a, b) => a.port - b.port || Number(a.other) - Number(b.other),
  )
  const columns = endpoints.slice(query.columnOffset, query.columnOffset + query.columnLimit)
  const search = query.search.trim().toLowerCase()
  const names = [...firstClaims(table)].filter(([name]) => name.includes(search))
  const row = (kind: Row['kind'], label: string, host: string | null): Row => ({
    kind,
    label,
    host,
    cells: columns.map((endpoint) => cell(finder, endpoint, host)),
  })
  const unknown = unknownHost(...columns.map((endpoint) => finder.scopeAt(endpoint)))
  return {
    columns: columns.map(({ ip, port, other }) => ({
      label: formatAddress({ ip: other ? '*' : ip, port }),
      ip,
      port,
    })),
    totalColumns: endpoints.length,
    rows: [
      ...names
        .slice(query.offset, query.offset + query.limit)
        .map(([name, claim]) =>
          claim && isWildcard(name)
            ? row('wildcard', name, sampleOf(finder, claim))
            : row('name', name, name),
        ),
      row('unknown', 'unknown name', unknown ?? 'unknown.invalid'),
      row('no-host', 'no Host', null),
    ],
    totalRows: names.length,
  }
}

/** Each name of the config, with the first claim to it. The main server's has none. */
function firstClaims(table: RoutingTable): Map<string, Claim | null> {
  const names = new Map<string, Claim | null>()
  for (const vhost of table.config().vhosts.filter(({ enabled }) => enabled)) {
    for (const address of vhost.addresses) {
      for (const claim of claimsOf(vhost, { group: table.group(address), mainName: null })) {
        if (!names.has(claim.pattern)) names.set(claim.pattern, claim)
      }
    }
  }
  if (table.mainName !== null && !names.has(table.mainName)) names.set(table.mainName, null)
  return names
}

function sampleOf(finder: RequestFinder, claim: Claim): string {
  const { host } = findHost([[finder.scope(claim.vhost.addresses[0] ?? ''), claim]])
  return host ?? plainName(claim.pattern)
}

function cell(
  finder: RequestFinder,
  endpoint: Endpoint,
  host: string | null,
): Row['cells'][number] {
  const vhost = chooseVhost(finder.table, endpoint.ip, endpoint.port, host, '/')
  if (!vhost) return { vhost: null, by: 'main-server' }
  if (host === null) {
    return { vhost: vhostRef(vhost), by: vhost.serverPath === '/' ? 'server-path' : 'primary' }
  }
  const named = winningClaim(finder.scopeAt(endpoint), host)
  return { vhost: vhostRef(vhost), by: named ? 'name' : 'primary' }
}
