import type { Role } from '../model/role.ts'
import type { Database } from './database.ts'

const include = { user: { select: { id: true, name: true, role: true } } } as const
const unexpired = () => ({ expiresAt: { gt: new Date() } })

export function addSession(
  database: Database,
  data: { secretHash: string; userId: string; ip: string; userAgent: string; expiresAt: Date },
): Promise<void> {
  return database.transaction(async ({ session }) => {
    await session.deleteMany({ where: { expiresAt: { lte: new Date() } } })
    await session.create({ data })
  })
}

export async function findSession(database: Database, secretHash: string) {
  const query = `SELECT User.id, name, role, lastUsedAt FROM Session JOIN User ON User.id = userId
    WHERE secretHash = ? AND expiresAt > ?`
  const row = await database.read((sql) =>
    sql.row<{ id: string; name: string; role: Role; lastUsedAt: string }>(
      query,
      secretHash,
      new Date(),
    ),
  )
  if (!row) return null
  const { lastUsedAt, ...user } = row
  return { secretHash, user, lastUsedAt: new Date(lastUsedAt) }
}

/** With no user, everyone's. */
export function listSessions(database: Database, userId?: string) {
  const where = { userId, ...unexpired() }
  return database.use(({ session }) =>
    session.findMany({ where, include, orderBy: { lastUsedAt: 'desc' } }),
  )
}

export async function markSessionUsed(database: Database, secretHash: string): Promise<void> {
  const query = 'UPDATE Session SET lastUsedAt = ? WHERE secretHash = ?'
  await database.write((sql) => sql.run(query, new Date(), secretHash))
}

export async function deleteSession(database: Database, secretHash: string): Promise<void> {
  await database.use(({ session }) => session.deleteMany({ where: { secretHash } }))
}
