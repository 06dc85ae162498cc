import { mkdirSync } from 'node:fs'
import { requireSqlite } from './sqlite.ts'
import { StoreError } from './store-error.ts'

/** Creates the directory if it is missing, and names it in any failure of `work`. */
export function inDataDirectory<Result>(dataDir: string, work: () => Result): Result {
  requireSqlite()
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 })
    return work()
  } catch (error) {
    throw unusable(dataDir, error)
  }
}

export function unusable(dataDir: string, error: unknown): unknown {
  if (error instanceof StoreError || !(error instanceof Error)) return error
  const message = `Can't use ${dataDir} as the data directory: ${error.message}.`
  return new StoreError(message, { cause: error })
}
