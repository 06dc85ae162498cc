import type { Vhost } from '../model/config.ts'
import type {
  GroupQuery,
  MapGroup,
  MapQuery,
  Role,
  RoutingMap,
  Served,
} from '../model/routing-map.ts'
import type { RoutingTable } from '../routing/table.ts'
import type { Surroundings } from './surroundings.ts'
export function routingMap(table: RoutingTable, query: MapQuery, around: Surroundings): RoutingMap {
  throw new Error('Not written yet.')
}
/** A page of one group's vhosts, or null if the address has none. */
export function mapGroup(
  table: RoutingTable,
  query: GroupQuery,
  around: Surroundings,
): MapGroup | null {
  throw new Error('Not written yet.')
}
export function rolesOf(table: RoutingTable, vhost: Vhost): { address: string; role: Role }[] {
  throw new Error('Not written yet.')
}
/** With null, what the main server serves. */
export function servedBy(table: RoutingTable, vhost: Vhost | null): Served[] {
  throw new Error('Not written yet.')
}
