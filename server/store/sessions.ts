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

export function findSession(database: Database, secretHash: string) {
  const where = { secretHash, ...unexpired() }
  return database.use(({ session }) => session.findFirst({ where, include }))
}

/** With no user, everyone's. */
export function listSessions(database: Database, userId?: string) {
  const where = { userId, ...unexpired() }
  return database.use(({ session }) =>
    session.findMany({ where, include, orderBy: { lastUsedAt: 'desc' } }),
  )
}

export async function markSessionUsed(database: Database, secretHash: string): Promise<void> {
  const data = { lastUsedAt: new Date() }
  await database.use(({ session }) => session.updateMany({ where: { secretHash }, data }))
}

export async function deleteSession(database: Database, secretHash: string): Promise<void> {
  await database.use(({ session }) => session.deleteMany({ where: { secretHash } }))
}
