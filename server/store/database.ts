import { closeSync, existsSync, openSync } from 'node:fs'
import { join } from 'node:path'
import { SqliteAdapter } from './adapter.ts'
import { DATABASE } from './archive.ts'
import { inDataDirectory, unusable } from './data-directory.ts'
import { PrismaClient, type Prisma } from './generated/client.ts'
import { migrate } from './migrate.ts'
import { serial } from '../model/serial.ts'
import { BUSY_TIMEOUT_MS, Sqlite } from './sqlite.ts'
import { Statements, type Sql } from './statements.ts'

export type Tables = Prisma.TransactionClient

export interface Database {
  readonly dataDir: string
  use<Result>(work: (tables: Tables) => Promise<Result>): Promise<Result>
  transaction<Result>(work: (tables: Tables) => Promise<Result>): Promise<Result>
  /**
   * One transaction of plain SQL, for what a start or a change waits for. Prisma spends a millisecond
   * on each query, and several on the first of its kind.
   */
  read<Result>(work: (sql: Sql) => Result): Promise<Result>
  write<Result>(work: (sql: Sql) => Result): Promise<Result>
  close(): Promise<void>
}

/** Opens the data directory's database, creating both if need be. */
export async function openDatabase(dataDir: string, { migrates = true } = {}): Promise<Database> {
  const file = join(dataDir, DATABASE)
  inDataDirectory(dataDir, () => {
    if (!existsSync(file)) closeSync(openSync(file, 'a', 0o600))
  })
  if (migrates) {
    await migrate(dataDir).catch((error: unknown) => {
      throw unusable(dataDir, error)
    })
  }
  const transactionOptions = { maxWait: 2 * BUSY_TIMEOUT_MS, timeout: 10 * 60_000 }
  const prisma = new PrismaClient({ adapter: new SqliteAdapter(file), transactionOptions })
  // In WAL mode, the driver's default lets a power cut take the last commits.
  await prisma.$executeRaw`PRAGMA synchronous = FULL`
  const sqlite = new Sqlite(file, { timeout: BUSY_TIMEOUT_MS })
  sqlite.pragma('synchronous = FULL')
  const statements = new Statements(sqlite)
  // A query made during one of Prisma's transactions would become part of it, or block it for good.
  const inTurn = serial()
  return {
    dataDir,
    use: (work) => inTurn(() => work(prisma)),
    transaction: (work) => inTurn(() => prisma.$transaction(work)),
    read: (work) => inTurn(async () => statements.transaction('deferred', work)),
    write: (work) => inTurn(async () => statements.transaction('immediate', work)),
    close: () => inTurn(() => prisma.$disconnect().finally(() => statements.close())),
  }
}

/** Prisma's JSON type wants an index signature, which an interface lacks. */
export function toJson(value: object): Prisma.InputJsonObject {
  return value as Prisma.InputJsonObject
}
