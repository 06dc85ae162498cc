import { createRequire } from 'node:module'
import type * as Adapter from '@prisma/adapter-better-sqlite3'
import { BUSY_TIMEOUT_MS, DRIVER_PATH } from './sqlite.ts'

const require = createRequire(import.meta.url)
const ADAPTER = '@prisma/adapter-better-sqlite3'

// The adapter takes no driver as an argument, but requires version 12 by name.
require.cache[createRequire(require.resolve(ADAPTER)).resolve('better-sqlite3')] =
  require.cache[DRIVER_PATH]
const { PrismaBetterSqlite3 } = require(ADAPTER) as typeof Adapter

const statement = (sql: string) => ({ sql, args: [], argTypes: [] })

/** Prisma's way to a database file. Each transaction first waits for any other writer. */
export class SqliteAdapter extends PrismaBetterSqlite3 {
  constructor(file: string) {
    super({ url: `file:${file}`, timeout: BUSY_TIMEOUT_MS })
  }

  override async connect() {
    const connection = await super.connect()
    const start = connection.startTransaction.bind(connection)
    connection.startTransaction = async (isolation) => {
      const transaction = await start(isolation)
      try {
        // It began a deferred one, which once it has read fails at once beside another writer.
        await transaction.executeRaw(statement('ROLLBACK'))
        await transaction.executeRaw(statement('BEGIN IMMEDIATE'))
      } catch (error) {
        await transaction.rollback()
        throw error
      }
      return transaction
    }
    return connection
  }
}
