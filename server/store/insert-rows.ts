import type { Tables } from './database.ts'
import type { Prisma } from './generated/client.ts'

/** Keeps a statement within SQLite's limit on parameters. */
export function* batches<Row>(rows: Row[]): Generator<Row[]> {
  for (let start = 0; start < rows.length; start += 500) yield rows.slice(start, start + 500)
}

/**
 * As `createMany`, which compiles a plan for each batch and so takes several times the time and
 * memory over a large import. An object or array goes into its column as JSON.
 */
export async function insertRows<Column extends string>(
  tables: Tables,
  table: Prisma.ModelName,
  fields: Record<Column, Column>,
  rows: Record<NoInfer<Column>, unknown>[],
): Promise<void> {
  const columns = Object.values<Column>(fields)
  const names = columns.map((column) => `"${column}"`).join()
  const tuple = `(${columns.map(() => '?').join()})`
  for (const batch of batches(rows)) {
    const values = batch.flatMap((row) => columns.map((column) => toCell(row[column])))
    const sql = `INSERT INTO "${table}" (${names}) VALUES ${batch.map(() => tuple).join()}`
    await tables.$executeRawUnsafe(sql, ...values)
  }
}

function toCell(value: unknown): unknown {
  return typeof value === 'object' && value !== null ? JSON.stringify(value) : value
}
