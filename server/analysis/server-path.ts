import type { ServerPathInput, ServerPathPlan } from '../model/server-path.ts'
import type { RoutingTable } from '../routing/table.ts'
import type { Surroundings } from './surroundings.ts'
/** Throws InputError. */
export function planServerPaths(
  table: RoutingTable,
  input: ServerPathInput,
  around: Surroundings,
): ServerPathPlan {
  throw new Error('Not written yet.')
}
