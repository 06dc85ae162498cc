import type { Vhost } from '../../model/config.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { contentProbes, type ContentProbe } from '../probes/content-probes.ts'
import { allEndpoints, distinct, endpointsOf, type Endpoint } from '../reach/endpoints.ts'
import type { Surroundings } from '../surroundings.ts'
import { changedPorts, mainChanged, type Touched } from '../touched.ts'
import { choiceProbes, type Side } from './choice-probes.ts'

type PlacedProbe = ContentProbe & { endpoint: Endpoint }

/**
 * The requests that a change can touch, lazily. Those that may change hands come first, so that a
 * caller with a budget meets them before those whose vhost only serves something else.
 */
export function* probesFor(
  before: RoutingTable,
  after: RoutingTable,
  touched: Touched[],
  { files, localIps }: Surroundings,
): Generator<PlacedProbe | null | 'gave-up'> {
  const tables = [before, after]
  const everything = mainChanged(before, after)
  const ports = changedPorts(before, after)
  const edited = byAddress(touched.flatMap(({ is }) => is ?? []))
  const rerouted = touched.filter((one) => one.rerouted)
  const movedFrom = byAddress(rerouted.flatMap(({ was }) => was ?? []))
  const movedTo = byAddress(rerouted.flatMap(({ is }) => is ?? []))

  const wide =
    everything || ports.size > 0
      ? allEndpoints(tables, localIps, everything ? undefined : [...ports])
      : []
  const addresses = new Set([...edited.keys(), ...movedFrom.keys()])
  const endpoints = distinct([
    ...[...addresses].flatMap((address) => endpointsOf(tables, address, localIps)),
    ...wide,
  ])

  for (const endpoint of endpoints) {
    const [was, is] = [contestAt(before, endpoint), contestAt(after, endpoint)]
    const sameGroup = was.group?.address === is.group?.address
    const side = (contest: typeof was, moved: Map<string, Vhost[]>): Side => ({
      ...contest,
      moved: new Set(
        sameGroup ? moved.get(contest.group?.address ?? '') : contest.group?.members(),
      ),
    })
    for (const found of choiceProbes(side(was, movedFrom), side(is, movedTo))) {
      yield found === null || found === 'gave-up' ? found : { ...found, endpoint }
    }
  }

  for (const endpoint of endpoints) {
    if (!tables.every((table) => table.socketFor(endpoint.ip, endpoint.port))) continue
    const contest = contestAt(after, endpoint)
    const { group } = contest
    const inheritors = everything ? (group?.members() ?? [null]) : []
    for (const vhost of new Set([...(edited.get(group?.address ?? '') ?? []), ...inheritors])) {
      for (const probe of contentProbes(vhost, contest, tables, files)) yield { ...probe, endpoint }
    }
  }
}

function contestAt(table: RoutingTable, { ip, port }: Endpoint) {
  const group = table.socketFor(ip, port) && table.groupFor(ip, port)
  return { table, group, mainName: table.mainName }
}

function byAddress(vhosts: Vhost[]): Map<string, Vhost[]> {
  const lists = new Map<string, Vhost[]>()
  for (const vhost of vhosts) {
    for (const address of vhost.enabled ? vhost.addresses : []) {
      const list = lists.get(address)
      if (list) list.push(vhost)
      else lists.set(address, [vhost])
    }
  }
  return lists
}
