import { join } from 'node:path'
import { inDataDirectory } from './database.ts'
import { Sqlite } from './sqlite.ts'
import { StoreError } from './store-error.ts'

/**
 * Claims a data directory for one server. Node has no file locks, so this borrows SQLite's, which
 * the kernel drops when the process ends, however it ends.
 */
export function lockForServing(
  dataDir: string,
  whenTaken = `Another Hostyard is already serving ${dataDir}. Stop it, or choose another --data.`,
): { release(): void } {
  return inDataDirectory(dataDir, () => {
    const sqlite = new Sqlite(join(dataDir, 'serve.lock'), { timeout: 200 })
    try {
      sqlite.pragma('journal_mode = MEMORY')
      sqlite.exec('BEGIN EXCLUSIVE')
    } catch (error) {
      sqlite.close()
      if (!(error instanceof Sqlite.SqliteError) || error.code !== 'SQLITE_BUSY') throw error
      throw new StoreError(whenTaken)
    }
    return { release: () => sqlite.close() }
  })
}
