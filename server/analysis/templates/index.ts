import type { Plan } from '../../model/plan.ts'
import type { Template, TemplateValues } from '../../model/template.ts'
import type { RoutingTable } from '../../routing/table.ts'
import type { Surroundings } from '../surroundings.ts'
/** The defaults suit this config and this machine. */
export function listTemplates(table: RoutingTable, around: Surroundings): Template[] {
  throw new Error('Not written yet.')
}
/** Null if no template has this id. Throws InputError, naming the parameter. */
export function planTemplate(
  table: RoutingTable,
  id: string,
  values: TemplateValues,
  around: Surroundings,
): Plan | null {
  throw new Error('Not written yet.')
}
