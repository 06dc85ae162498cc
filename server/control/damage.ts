import { existsSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { loadStoredConfig } from '../changes/changes.ts'
import { StoredConfig } from '../deployment/stored-config.ts'
import { errorCode } from '../model/error-code.ts'
import { Refusal } from '../model/refusal.ts'
import { readSnapshot, SNAPSHOT_FOLDER, type SharedValues } from '../protocol/snapshot.ts'
import { DATABASE } from '../store/archive.ts'
import { loadSnapshot } from '../store/config.ts'
import { openDatabase, type Database } from '../store/database.ts'
import { howToRestore, newestBackup } from '../store/integrity.ts'
import { hasServeLock } from '../store/serve-lock.ts'
import { StoreError } from '../store/store-error.ts'

const UNREADABLE = /^SQLITE_(NOTADB|CORRUPT|CANTOPEN|IOERR_(SHORT_)?READ)/

interface OpenStore {
  database: Database
  stored: StoredConfig
  /** Set if the config is the snapshot's. The database then refuses every use. */
  damage: { message: string; shared: SharedValues } | null
}

/** Opens the database. In a data directory that has been used, a lost one is never made anew. */
export async function openStore(dataDir: string, migrates: boolean): Promise<OpenStore> {
  if (!hasBeenUsed(dataDir)) {
    const database = await openDatabase(dataDir, { migrates })
    return { database, stored: await loadStoredConfig(database), damage: null }
  }
  // Opening an empty file would delete the write-ahead log beside it.
  const loss = databaseLoss(dataDir)
  if (loss) return fromSnapshot(dataDir, loss)
  let database: Database | undefined
  let fault = 'holds no config'
  try {
    database = await openDatabase(dataDir, { migrates })
    const loaded = await loadSnapshot(database)
    if (loaded.revision > 0) return { database, stored: new StoredConfig(loaded), damage: null }
  } catch (error) {
    const cause = error instanceof StoreError ? (error.cause ?? error) : error
    if (!UNREADABLE.test(errorCode(cause)) && !(cause instanceof SyntaxError)) throw error
    fault = `can't be read (${(cause as Error).message})`
  }
  await database?.close()
  return fromSnapshot(dataDir, fault)
}

/** How the database's file is lost, if it is. */
export function databaseLoss(dataDir: string): string | null {
  try {
    return statSync(join(dataDir, DATABASE)).size === 0 ? 'is empty' : null
  } catch (error) {
    return errorCode(error) === 'ENOENT' ? 'is missing' : null
  }
}

export function hasBeenUsed(dataDir: string): boolean {
  const traces = [SNAPSHOT_FOLDER, 'logs/access.log'].map((name) => join(dataDir, name))
  return hasServeLock(dataDir) || traces.some(existsSync) || newestBackup(dataDir) !== null
}

function fromSnapshot(dataDir: string, fault: string): OpenStore {
  const snapshot = readSnapshot(dataDir)
  const what = `The database ${join(dataDir, DATABASE)} ${fault}.`
  const way = howToRestore(dataDir)
  if (!snapshot) {
    const anew = 'To start with no sites, move the data directory away.'
    throw new StoreError(`${what} There is no snapshot of the config to serve. ${way} ${anew}`)
  }
  const { revision, config, shared } = snapshot
  const state = `The sites keep the config of revision ${revision}, which "hostyard export" prints, and nothing can be changed.`
  const message = `${what} ${state} ${way}`
  const refuse = () => Promise.reject(new Refusal('database-damaged', message))
  const vhostRevisions = new Map(config.vhosts.map(({ id }) => [id, revision]))
  return {
    database: {
      ...{ dataDir, use: refuse, transaction: refuse, read: refuse, write: refuse },
      close: async () => {},
    },
    stored: new StoredConfig({ revision, config, mainRevision: revision, vhostRevisions }),
    damage: { message, shared },
  }
}
