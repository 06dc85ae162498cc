import { chooseInGroup } from './choose.ts'
import type { RoutingTable } from './table.ts'

/** Whether no vhost has this host name here, so that the primary or the main server answers it. */
export function isUnclaimed(table: RoutingTable, ip: string, port: number, host: string): boolean {
  const group = table.groupFor(ip, port)
  if (!group) return host !== table.mainName
  return chooseInGroup(group, table.mainName, host, '/').by === 'primary'
}
