import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { DATABASE } from './archive.ts'
import { Sqlite } from './sqlite.ts'
import { StoreError } from './store-error.ts'

export interface Rollback {
  /** Makes the database what it was, in one transaction. */
  putBack(): Promise<void>
}

/** Copies the database before a newer version migrates it. The copy has no name, and ends with this process. */
export function keepForRollback(dataDir: string): Rollback {
  const file = join(dataDir, DATABASE)
  const copyFile = `${file}.rollback`
  try {
    writeFileSync(copyFile, '', { mode: 0o600 })
    const sqlite = new Sqlite(file, { fileMustExist: true })
    try {
      sqlite.prepare('VACUUM INTO ?').run(copyFile)
    } finally {
      sqlite.close()
    }
    const copy = new Sqlite(copyFile, { readonly: true })
    return { putBack: async () => void (await copy.backup(file).finally(() => copy.close())) }
  } catch (error) {
    const cause = (error as Error).message
    throw new StoreError(`Can't copy the database before its migration: ${cause}.`)
  } finally {
    rmSync(copyFile, { force: true })
  }
}
