import { createHash, randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { DATABASE, writeArchive } from './archive.ts'
import { makePathsRelative } from './data-paths.ts'
import { Statements } from './statements.ts'
import { BUSY_TIMEOUT_MS, Sqlite } from './sqlite.ts'
import { StoreError } from './store-error.ts'

const MIGRATIONS = new URL('../../prisma/migrations/', import.meta.url)

/** Before this migration, a store names the files of its data directory by absolute paths. */
const RELATIVE_PATHS = '20261225000000_file_changes'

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
export async function migrate(dataDir: string): Promise<void> {
  const file = join(dataDir, DATABASE)
  const sqlite = new Sqlite(file, { timeout: BUSY_TIMEOUT_MS })
  try {
    const pending = pendingMigrations(sqlite, file)
    if (pending[0] && appliedMigrations(sqlite).length > 0) await backUpBefore(pending[0], dataDir)
    sqlite.pragma('journal_mode = WAL')
    sqlite.pragma('synchronous = FULL')
    // Inside a transaction this does nothing, and rebuilding a table would delete its children.
    sqlite.pragma('foreign_keys = OFF')
    for (const name of pending) sqlite.transaction(() => apply(sqlite, name, dataDir)).immediate()
  } finally {
    sqlite.close()
  }
}

export function knownMigrations(): string[] {
  const entries = readdirSync(MIGRATIONS, { withFileTypes: true })
  return entries.flatMap((entry) => (entry.isDirectory() ? entry.name : [])).sort()
}

/** The migrations that a database lacks. Refuses one that has any which this version doesn't. */
export function pendingMigrations(sqlite: Sqlite, label: string): string[] {
  const known = knownMigrations()
  const applied = appliedMigrations(sqlite)
  const unknown = applied.find((name) => !known.includes(name))
  if (!unknown) return known.filter((name) => !applied.includes(name))
  throw new StoreError(
    `${label} was written by a newer Hostyard (it has the migration ${unknown}). ` +
      'Upgrade Hostyard to use it. Nothing was changed.',
  )
}

/** A new name among the backups that Hostyard takes by itself. */
export function backupPath(dataDir: string, reason: string): string {
  return join(dataDir, 'backups', `${new Date().toISOString().replace(/[-:]/g, '')}-${reason}`)
}

async function backUpBefore(migration: string, dataDir: string): Promise<void> {
  const file = `${backupPath(dataDir, `before-${migration.replace(/^\d+_/, '')}`)}.tar.gz`
  const unfinished = `${file}.${process.pid}.new`
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
    await writeArchive(dataDir, unfinished)
    renameSync(unfinished, file)
  } catch (error) {
    if (existsSync(unfinished)) rmSync(unfinished)
    const cause = `${(error as Error).message}. Nothing was changed.`
    throw new StoreError(`Can't back ${dataDir} up before upgrading its database: ${cause}`)
  }
}

function appliedMigrations(sqlite: Sqlite): string[] {
  if (!sqlite.prepare("SELECT 1 FROM sqlite_master WHERE name = '_prisma_migrations'").get()) {
    return []
  }
  return sqlite.prepare<[], string>('SELECT migration_name FROM _prisma_migrations').pluck().all()
}

function apply(sqlite: Sqlite, name: string, dataDir: string): void {
  // Another process may have come first while this one waited for the lock.
  if (appliedMigrations(sqlite).includes(name)) return
  const sql = readFileSync(new URL(`${name}/migration.sql`, MIGRATIONS), 'utf8')
  sqlite.exec(LEDGER)
  sqlite.exec(sql)
  if (name === RELATIVE_PATHS) makePathsRelative(new Statements(sqlite), dataDir)
  sqlite
    .prepare(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES (?, ?, ?, current_timestamp, 1)`,
    )
    .run(randomUUID(), createHash('sha256').update(sql).digest('hex'), name)
}
