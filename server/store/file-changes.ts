import type { FileChange } from '../model/file-change.ts'
import type { Database } from './database.ts'
import type { FileChange as Row } from './generated/client.ts'

const KEPT_PER_FILE = 100

type Subject = Pick<FileChange, 'kind' | 'name'>

/** Records a change and then makes it, so that none goes live without its way back. */
export async function recordFileChange(
  database: Database,
  change: Omit<FileChange, 'id' | 'createdAt'> & { undo: object },
  make: () => Promise<void>,
): Promise<void> {
  const id = await database.write((sql) =>
    sql.insert('FileChange', { ...change, createdAt: new Date() }),
  )
  try {
    await make()
  } catch (error) {
    await database.write((sql) => sql.run('DELETE FROM FileChange WHERE id = ?', id))
    throw error
  }
  const prune = `DELETE FROM FileChange WHERE id IN
    (SELECT id FROM FileChange WHERE kind = ? AND name = ? ORDER BY id DESC LIMIT -1 OFFSET ?)`
  await database.write((sql) => sql.run(prune, change.kind, change.name, KEPT_PER_FILE))
}

/** The newest first. */
export function listFileChanges(
  database: Database,
  { offset, limit, ...where }: Partial<Subject> & { offset: number; limit: number },
): Promise<{ items: FileChange[]; total: number }> {
  return database.use(async ({ fileChange }) => {
    const page = { where, skip: offset, take: limit }
    const rows = await fileChange.findMany({
      ...page,
      orderBy: { id: 'desc' },
      omit: { undo: true },
    })
    return { items: rows.map(toFileChange), total: await fileChange.count({ where }) }
  })
}

export async function findFileChange(database: Database, id: number) {
  const row = await database.use(({ fileChange }) => fileChange.findUnique({ where: { id } }))
  if (!row) return null
  const { undo, ...change } = row
  return { change: toFileChange(change), undo: undo as unknown }
}

export async function forgetFileChanges(database: Database, where: Subject): Promise<void> {
  await database.use(({ fileChange }) => fileChange.deleteMany({ where }))
}

function toFileChange(row: Omit<Row, 'undo'>): FileChange {
  return { ...row, createdAt: row.createdAt.toISOString() } as FileChange
}
