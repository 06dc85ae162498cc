import type { Vhost } from '../model/config.ts'
import type { AddressGroup } from './address-group.ts'
import type { RoutingTable } from './table.ts'

/** The vhost of a group that answers, and by which rule. */
export interface Choice {
  vhost: Vhost | null
  by: 'name' | 'address-name' | 'server-path' | 'primary'
}

export function chooseInGroup(
  group: AddressGroup,
  mainName: string | null,
  host: string | null,
  path: string,
): Choice {
  const named = host === null ? group.byServerPath(path) : group.byName(host, mainName)
  if (named) return { vhost: named, by: host === null ? 'server-path' : 'name' }
  const addressed = host === null ? undefined : group.byAddressName(host)
  if (addressed) return { vhost: addressed, by: 'address-name' }
  return { vhost: group.primary ?? null, by: 'primary' }
}

/**
 * The vhost that answers, or null for the main server, and whether it does so only because no vhost
 * has the host name there. `host` is a name as `parseHost` gives it.
 */
export function chooseAt(
  table: RoutingTable,
  ip: string,
  port: number,
  host: string | null,
  path: string,
): { vhost: Vhost | null; unclaimed: boolean } {
  const group = table.groupFor(ip, port)
  if (!group) return { vhost: null, unclaimed: host !== null && host !== table.mainName }
  const { vhost, by } = chooseInGroup(group, table.mainName, host, path)
  return { vhost, unclaimed: host !== null && by === 'primary' }
}

export function chooseVhost(...where: Parameters<typeof chooseAt>): Vhost | null {
  return chooseAt(...where).vhost
}
