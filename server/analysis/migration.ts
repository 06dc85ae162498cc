import type { Migration, MigrationInput } from '../model/migration.ts'
import type { RoutingTable } from '../routing/table.ts'
import type { Surroundings } from './surroundings.ts'
/** Throws InputError. */
export async function planMigration(
  table: RoutingTable,
  input: MigrationInput,
  around: Surroundings,
): Promise<Migration> {
  throw new Error('Not written yet.')
}
