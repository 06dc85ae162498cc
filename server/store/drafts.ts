import type { Draft } from '../model/draft.ts'
import type { Edit } from '../model/edit.ts'
import { toJson, type Database } from './database.ts'
import type { Draft as DraftRow } from './generated/client.ts'

export type StoredDraft = Omit<Draft, 'conflicts'>

export async function listDrafts(database: Database): Promise<StoredDraft[]> {
  const rows = await database.use(({ draft }) => draft.findMany({ orderBy: { updatedAt: 'desc' } }))
  return rows.map(toDraft)
}

export async function findDraft(database: Database, id: string): Promise<StoredDraft | null> {
  const row = await database.use(({ draft }) => draft.findUnique({ where: { id } }))
  return row && toDraft(row)
}

export async function saveDraft(
  database: Database,
  { id, name, author, edits }: Omit<StoredDraft, 'updatedAt'>,
): Promise<StoredDraft> {
  const row = { id, name, author, edits: toJson(edits) }
  return toDraft(
    await database.use(({ draft }) => draft.upsert({ where: { id }, create: row, update: row })),
  )
}

export async function deleteDraft(database: Database, id: string): Promise<void> {
  await database.use(({ draft }) => draft.deleteMany({ where: { id } }))
}

function toDraft(row: DraftRow): StoredDraft {
  return { ...row, edits: row.edits as Edit[], updatedAt: row.updatedAt.toISOString() }
}
