import type Sqlite from 'better-sqlite3'

/** Plain SQL. A date, a boolean or an object is bound in the form in which Prisma stores it. */
export interface Sql {
  rows<Row>(text: string, ...values: unknown[]): IterableIterator<Row>
  row<Row>(text: string, ...values: unknown[]): Row | undefined
  /** Gives the id of the last row inserted. */
  run(text: string, ...values: unknown[]): number
  insert(table: string, row: Record<string, unknown>): number
}

/** A connection that prepares each statement once. */
export class Statements implements Sql {
  private readonly prepared = new Map<string, Sqlite.Statement>()

  constructor(private readonly sqlite: Sqlite.Database) {}

  rows<Row>(text: string, ...values: unknown[]) {
    return this.statement(text).iterate(values.map(toCell)) as IterableIterator<Row>
  }

  row<Row>(text: string, ...values: unknown[]) {
    return this.statement(text).get(values.map(toCell)) as Row | undefined
  }

  run(text: string, ...values: unknown[]): number {
    return Number(this.statement(text).run(values.map(toCell)).lastInsertRowid)
  }

  insert(table: string, row: Record<string, unknown>): number {
    const columns = Object.keys(row)
    const places = `?${',?'.repeat(columns.length - 1)}`
    const text = `INSERT INTO "${table}" ("${columns.join('","')}") VALUES (${places})`
    return this.run(text, ...Object.values(row))
  }

  /** `immediate` takes the write lock first, and so waits for another process's write. */
  transaction<Result>(mode: 'deferred' | 'immediate', work: (sql: Sql) => Result): Result {
    return this.sqlite.transaction(work)[mode](this)
  }

  close(): void {
    this.sqlite.close()
  }

  private statement(text: string): Sqlite.Statement {
    let statement = this.prepared.get(text)
    if (!statement) this.prepared.set(text, (statement = this.sqlite.prepare(text)))
    return statement
  }
}

function toCell(value: unknown): unknown {
  if (typeof value === 'boolean') return Number(value)
  if (typeof value !== 'object' || value === null) return value ?? null
  return value instanceof Date ? value.toISOString().replace('Z', '+00:00') : JSON.stringify(value)
}
