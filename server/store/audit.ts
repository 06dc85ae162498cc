import type { AuditEntry } from '../model/people.ts'
import type { Database } from './database.ts'

const KEPT_MS = 400 * 24 * 60 * 60_000
/** Refusals have a bound of their own, so that a flood of them pushes nothing else out. */
const KEPT_REFUSALS = 10_000
const PRUNE_EVERY = 100

export async function addAuditEntry(database: Database, entry: Omit<AuditEntry, 'id' | 'at'>) {
  const id = await database.write((sql) => sql.insert('AuditEntry', { ...entry, at: new Date() }))
  if (id % PRUNE_EVERY !== 0) return
  await database.use(async ({ auditEntry }) => {
    await auditEntry.deleteMany({ where: { at: { lt: new Date(Date.now() - KEPT_MS) } } })
    const refusals = { where: { refused: true }, orderBy: { id: 'desc' } } as const
    const excess = await auditEntry.findFirst({ ...refusals, skip: KEPT_REFUSALS })
    if (excess) await auditEntry.deleteMany({ where: { refused: true, id: { lte: excess.id } } })
  })
}

/** The newest first. */
export function listAuditEntries(
  database: Database,
  { offset, limit, search }: { offset: number; limit: number; search?: string },
): Promise<{ items: AuditEntry[]; total: number }> {
  const fields = ['actor', 'ip', 'action', 'target', 'detail']
  const inFields = fields.map((field) => ({ [field]: { contains: search } }))
  const inToken = { token: { path: '$.name', string_contains: search } }
  const where = search ? { OR: [...inFields, inToken] } : {}
  return database.use(async ({ auditEntry }) => {
    const page = { where, skip: offset, take: limit }
    const rows = await auditEntry.findMany({ ...page, orderBy: { id: 'desc' } })
    const items = rows.map((row) => ({
      ...row,
      token: row.token as AuditEntry['token'],
      at: row.at.toISOString(),
    }))
    return { items, total: await auditEntry.count({ where }) }
  })
}
