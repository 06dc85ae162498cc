import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { inDataDirectory } from './data-directory.ts'
import { Sqlite } from './sqlite.ts'
import { StoreError } from './store-error.ts'

const lockFile = (dataDir: string) => join(dataDir, 'serve.lock')

/** The file stays when its server ends. */
export const hasServeLock = (dataDir: string) => existsSync(lockFile(dataDir))

/**
 * Claims a data directory for one server. Node has no file locks, so this borrows SQLite's, which
 * the kernel drops when the process ends, however it ends.
 */
export function lockForServing(
  dataDir: string,
  whenTaken = `Another Hostyard is already serving ${dataDir}. Stop it, or choose another --data.`,
): { release(): void } {
  return inDataDirectory(dataDir, () => {
    const sqlite = new Sqlite(lockFile(dataDir), { timeout: 200 })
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
