import type { Revision } from '../model/revision.ts'
import type { Database } from './database.ts'
import { joined, reversed, type Delta } from './delta.ts'
import type { Revision as RevisionRow } from './generated/client.ts'
import { readDeltas, vhostSubject } from './revision-parts.ts'

export function listRevisions(
  database: Database,
  { offset, limit, vhostId }: { offset: number; limit: number; vhostId?: string },
): Promise<{ items: Revision[]; total: number }> {
  const where = vhostId === undefined ? {} : { parts: { some: { subject: vhostSubject(vhostId) } } }
  return database.use(async ({ revision }) => {
    const rows = await revision.findMany({
      where,
      orderBy: { id: 'desc' },
      skip: offset,
      take: limit,
    })
    return { items: rows.map(toRevision), total: await revision.count({ where }) }
  })
}

export async function findRevision(database: Database, id: number): Promise<Revision | null> {
  const row = await database.use(({ revision }) => revision.findUnique({ where: { id } }))
  return row && toRevision(row)
}

/** What turns the config after revision `from` into that after `to`, in either direction. */
export function deltaBetween(
  database: Database,
  { from, to, vhostId }: { from: number; to: number; vhostId?: string },
): Promise<Delta> {
  return deltaFor(database, from, to, vhostId === undefined ? undefined : [vhostSubject(vhostId)])
}

/** As `deltaBetween`, for the main server and the listeners alone. */
export function serverDeltaBetween(database: Database, from: number, to: number): Promise<Delta> {
  return deltaFor(database, from, to, ['main', 'listeners'])
}

async function deltaFor(database: Database, from: number, to: number, subjects?: string[]) {
  const range = { after: Math.min(from, to), upTo: Math.max(from, to), subjects }
  const revisions = await database.read((sql) => readDeltas(sql, database.dataDir, range))
  const forward = joined(revisions.map(({ delta }) => delta))
  return from <= to ? forward : reversed(forward)
}

function toRevision(row: RevisionRow): Revision {
  return { ...row, token: row.token as Revision['token'], createdAt: row.createdAt.toISOString() }
}
