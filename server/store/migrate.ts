import { createHash, randomUUID } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import Sqlite from 'better-sqlite3'
import { StoreError } from './store-error.ts'

const MIGRATIONS = new URL('../../prisma/migrations/', import.meta.url)

/** How long to wait for another process's write. */
export const BUSY_TIMEOUT_MS = 30_000

// Prisma's own ledger, so that its tools recognise the database.
const LEDGER = `CREATE TABLE IF NOT EXISTS "_prisma_migrations" (
  "id" TEXT PRIMARY KEY NOT NULL,
  "checksum" TEXT NOT NULL,
  "finished_at" DATETIME,
  "migration_name" TEXT NOT NULL,
  "logs" TEXT,
  "rolled_back_at" DATETIME,
  "started_at" DATETIME NOT NULL DEFAULT current_timestamp,
  "applied_steps_count" INTEGER UNSIGNED NOT NULL DEFAULT 0
)`

/** Brings a database up to date, creating it if need be. `prisma migrate` would need a download. */
export function migrate(file: string): void {
  const known = readdirSync(MIGRATIONS, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => entry.name)
    .sort()
  const sqlite = new Sqlite(file, { timeout: BUSY_TIMEOUT_MS })
  try {
    const applied = appliedMigrations(sqlite)
    const unknown = applied.find((name) => !known.includes(name))
    if (unknown) {
      throw new StoreError(
        `${file} was written by a newer Hostyard (it has the migration ${unknown}). ` +
          'Upgrade Hostyard to use it. Nothing was changed.',
      )
    }
    sqlite.pragma('journal_mode = WAL')
    sqlite.pragma('synchronous = FULL')
    // Inside a transaction this does nothing, and rebuilding a table would delete its children.
    sqlite.pragma('foreign_keys = OFF')
    for (const name of known.filter((one) => !applied.includes(one))) {
      sqlite.transaction(() => apply(sqlite, name)).immediate()
    }
  } finally {
    sqlite.close()
  }
}

function appliedMigrations(sqlite: Sqlite.Database): string[] {
  if (!sqlite.prepare("SELECT 1 FROM sqlite_master WHERE name = '_prisma_migrations'").get()) {
    return []
  }
  return sqlite.prepare<[], string>('SELECT migration_name FROM _prisma_migrations').pluck().all()
}

function apply(sqlite: Sqlite.Database, name: string): void {
  // Another process may have come first while this one waited for the lock.
  if (appliedMigrations(sqlite).includes(name)) return
  const sql = readFileSync(new URL(`${name}/migration.sql`, MIGRATIONS), 'utf8')
  sqlite.exec(LEDGER)
  sqlite.exec(sql)
  sqlite
    .prepare(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES (?, ?, ?, current_timestamp, 1)`,
    )
    .run(randomUUID(), createHash('sha256').update(sql).digest('hex'), name)
}
