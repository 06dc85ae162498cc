import type { Draft } from '../model/draft.ts'
import type { Edit } from '../model/edit.ts'
import { withAbsolutePaths, withRelativePaths } from './data-paths.ts'
import { toJson, type Database } from './database.ts'
import type { Draft as DraftRow } from './generated/client.ts'

export type StoredDraft = Omit<Draft, 'conflicts'>

export async function listDrafts(database: Database): Promise<StoredDraft[]> {
  const rows = await database.use(({ draft }) => draft.findMany({ orderBy: { updatedAt: 'desc' } }))
  return rows.map((row) => toDraft(row, database))
}

export async function findDraft(database: Database, id: string): Promise<StoredDraft | null> {
  const row = await database.use(({ draft }) => draft.findUnique({ where: { id } }))
  return row && toDraft(row, database)
}

export async function saveDraft(
  database: Database,
  { id, name, author, token, edits }: Omit<StoredDraft, 'updatedAt'>,
): Promise<StoredDraft> {
  const row = {
    id,
    name,
    author,
    token: token ?? undefined,
    edits: toJson(withRelativePaths(edits, database.dataDir)),
  }
  return toDraft(
    await database.use(({ draft }) => draft.upsert({ where: { id }, create: row, update: row })),
    database,
  )
}

export async function deleteDraft(database: Database, id: string): Promise<void> {
  await database.use(({ draft }) => draft.deleteMany({ where: { id } }))
}

function toDraft(row: DraftRow, { dataDir }: Database): StoredDraft {
  const edits = withAbsolutePaths(row.edits as Edit[], dataDir)
  return {
    ...row,
    edits,
    token: row.token as Draft['token'],
    updatedAt: row.updatedAt.toISOString(),
  }
}
