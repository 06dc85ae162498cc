import type { TokenRef } from '../model/caller.ts'
import type { Config, Listener, Vhost } from '../model/config.ts'
import { blankMainServer } from '../model/defaults.ts'
import type { Pin } from '../model/pin.ts'
import {
  mainFrom,
  mainRow,
  vhostFrom,
  vhostRow,
  type MainRow,
  type VhostRow,
} from './config-rows.ts'
import { withRelativePaths } from './data-paths.ts'
import type { Database } from './database.ts'
import { changeOf, type Delta } from './delta.ts'
import { insertParts, readDeltas } from './revision-parts.ts'
import type { Sql } from './statements.ts'

export interface Snapshot {
  /** 0 for a store with no revision. */
  revision: number
  config: Config
  /** The revision that last changed the main server, and each vhost. */
  mainRevision: number
  vhostRevisions: Map<string, number>
}

export function loadSnapshot(database: Database): Promise<Snapshot> {
  return database.read((sql) => {
    const head = sql.row<{ id: number | null }>('SELECT max(id) AS id FROM Revision')
    const listeners = [...sql.rows<ListenerRow>('SELECT * FROM Listener ORDER BY position')]
    const main = sql.row<MainRow>('SELECT * FROM MainServer')
    const vhostRevisions = new Map<string, number>()
    const vhosts: Vhost[] = []
    for (const row of sql.rows<VhostRow>('SELECT * FROM Vhost')) {
      vhostRevisions.set(row.id, row.revision)
      vhosts.push(vhostFrom(row, database.dataDir))
    }
    const config = {
      listeners: listeners.map(toListener),
      main: main ? mainFrom(main, database.dataDir) : blankMainServer(),
      vhosts: vhosts.sort((a, b) => a.position - b.position),
    }
    return { revision: head?.id ?? 0, config, mainRevision: main?.revision ?? 0, vhostRevisions }
  })
}

/** The change feed: every revision after this one, whoever wrote it, the oldest first. */
export function revisionsAfter(database: Database, revision: number) {
  return database.read((sql) => readDeltas(sql, database.dataDir, { after: revision }))
}

export interface Commit {
  /** One more than the revision that `delta` was worked out on. */
  id: number
  author: string
  token?: TokenRef
  message: string
  delta: Delta
  /** Pins that take new answers with it. */
  pins?: Pin[]
  /** The draft that it uses up. */
  draftId?: string
}

/** Stores a revision durably. Returns false, with nothing stored, if another process took its id. */
export function commitRevision(database: Database, commit: Commit): Promise<boolean> {
  const { id, author, token, message, pins = [], draftId } = commit
  const delta = storedDelta(commit.delta, database.dataDir)
  return database.write((sql) => {
    if (sql.row('SELECT 1 FROM Revision WHERE id = ?', id)) return false
    sql.insert('Revision', { id, author, token, message, createdAt: new Date() })
    insertParts(sql, id, delta)
    writeConfig(sql, id, delta)
    for (const pin of pins) sql.run('UPDATE Pin SET answer = ? WHERE id = ?', pin.answer, pin.id)
    if (draftId) sql.run('DELETE FROM Draft WHERE id = ?', draftId)
    return true
  })
}

function storedDelta({ listeners, main, vhosts }: Delta, dataDir: string): Delta {
  return {
    listeners,
    main: withRelativePaths(main, dataDir),
    vhosts: new Map(withRelativePaths([...vhosts], dataDir)),
  }
}

function writeConfig(sql: Sql, revision: number, delta: Delta): void {
  const { listeners, main, put } = changeOf(delta)
  if (listeners) {
    sql.run('DELETE FROM Listener')
    for (const [position, { address, protocol, comment }] of listeners.entries()) {
      sql.insert('Listener', { position, address, protocol, comment })
    }
  }
  if (main) {
    sql.run('DELETE FROM MainServer')
    sql.insert('MainServer', mainRow(main, revision))
  }
  for (const [id, { before }] of delta.vhosts) {
    if (before) sql.run('DELETE FROM Vhost WHERE id = ?', id)
  }
  for (const vhost of put) sql.insert('Vhost', vhostRow(vhost, revision))
}

interface ListenerRow {
  address: string
  protocol: string | null
  comment: string | null
}

function toListener(row: ListenerRow) {
  const listener: Listener = { address: row.address }
  if (row.protocol !== null) listener.protocol = row.protocol
  if (row.comment !== null) listener.comment = row.comment
  return listener
}
