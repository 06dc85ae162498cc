import type { Config, Listener, MainServer, Vhost } from '../model/config.ts'
import { blankMainServer } from '../model/defaults.ts'
import type { Pin } from '../model/pin.ts'
import { toJson, type Database, type Tables } from './database.ts'
import { changeOf, type Delta } from './delta.ts'
import { Prisma } from './generated/client.ts'
import { batches, insertRows } from './insert-rows.ts'
import { deltasOf, partsOf } from './revision-parts.ts'

export interface Snapshot {
  /** 0 for a store with no revision. */
  revision: number
  config: Config
  /** The revision that last changed the main server, and each vhost. */
  mainRevision: number
  vhostRevisions: Map<string, number>
}

export function loadSnapshot(database: Database): Promise<Snapshot> {
  return database.transaction(async (tables) => {
    const head = await tables.revision.findFirst({ orderBy: { id: 'desc' } })
    const listeners = await tables.listener.findMany({ orderBy: { position: 'asc' } })
    const mainRow = await tables.mainServer.findFirst({ omit: { id: true } })
    const rows = await tables.vhost.findMany({ orderBy: { position: 'asc' } })
    const { revision: mainRevision, ...main } = mainRow ?? { revision: 0, ...blankMainServer() }
    const vhostRevisions = new Map<string, number>()
    const vhosts = rows.map(({ revision, ...vhost }) => {
      vhostRevisions.set(vhost.id, revision)
      return vhost as unknown as Vhost
    })
    const config = { listeners: listeners.map(toListener), main: main as MainServer, vhosts }
    return { revision: head?.id ?? 0, config, mainRevision, vhostRevisions }
  })
}

/** The change feed: every revision after this one, whoever wrote it, the oldest first. */
export async function revisionsAfter(database: Database, revision: number) {
  const parts = await database.use((tables) =>
    tables.revisionPart.findMany({
      where: { revisionId: { gt: revision } },
      orderBy: { revisionId: 'asc' },
    }),
  )
  return deltasOf(parts)
}

export interface Commit {
  /** One more than the revision that `delta` was worked out on. */
  id: number
  author: string
  message: string
  delta: Delta
  /** Pins that take new answers with it. */
  pins?: Pin[]
  /** The draft that it uses up. */
  draftId?: string
}

/** Stores a revision durably. Returns false, with nothing stored, if another process took its id. */
export async function commitRevision(database: Database, commit: Commit): Promise<boolean> {
  const { id, author, message, delta, pins = [], draftId } = commit
  try {
    await database.transaction(async (tables) => {
      await tables.revision.createMany({ data: [{ id, author, message }] })
      await insertRows(
        tables,
        'RevisionPart',
        Prisma.RevisionPartScalarFieldEnum,
        partsOf(id, delta),
      )
      await writeConfig(tables, id, delta)
      for (const pin of pins) {
        await tables.pin.updateMany({ where: { id: pin.id }, data: { answer: pin.answer } })
      }
      if (draftId) await tables.draft.deleteMany({ where: { id: draftId } })
    })
    return true
  } catch (error) {
    if (!(error instanceof Prisma.PrismaClientKnownRequestError)) throw error
    if (await database.use((tables) => tables.revision.findUnique({ where: { id } }))) return false
    throw error
  }
}

async function writeConfig(tables: Tables, revision: number, delta: Delta): Promise<void> {
  const { listeners, main, put } = changeOf(delta)
  if (listeners) {
    await tables.listener.deleteMany()
    const data = listeners.map((listener, position) => ({ ...listener, position }))
    await tables.listener.createMany({ data })
  }
  if (main) {
    const row = { ...main, directives: toJson(main.directives), revision }
    await tables.mainServer.upsert({ where: { id: 1 }, create: { id: 1, ...row }, update: row })
  }
  const replaced = [...delta.vhosts].filter(([, { before }]) => before).map(([id]) => id)
  for (const ids of batches(replaced)) await tables.vhost.deleteMany({ where: { id: { in: ids } } })
  const rows = put.map((vhost) => ({ ...vhost, revision }))
  await insertRows(tables, 'Vhost', Prisma.VhostScalarFieldEnum, rows)
}

function toListener(row: { address: string; protocol: string | null; comment: string | null }) {
  const listener: Listener = { address: row.address }
  if (row.protocol !== null) listener.protocol = row.protocol
  if (row.comment !== null) listener.comment = row.comment
  return listener
}
