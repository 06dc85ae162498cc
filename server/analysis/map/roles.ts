import type { Vhost } from '../../model/config.ts'
import type { Role } from '../../model/routing-map.ts'
import type { RoutingTable } from '../../routing/table.ts'

export function roleOf(table: RoutingTable, vhost: Vhost, address: string): Role {
  const group = table.group(address)
  if (!vhost.enabled || !group) return 'disabled'
  if (group.primary?.id !== vhost.id) return 'name-based'
  if (address.startsWith('*')) return 'default'
  return group.size === 1 ? 'ip-based' : 'primary'
}

export function rolesOf(table: RoutingTable, vhost: Vhost): { address: string; role: Role }[] {
  return vhost.addresses.map((address) => ({ address, role: roleOf(table, vhost, address) }))
}
