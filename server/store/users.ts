import type { Database } from './database.ts'

export interface User {
  id: string
  name: string
  passwordHash: string
}

export async function hasUsers(database: Database): Promise<boolean> {
  return (await database.use(({ user }) => user.count())) > 0
}

export function findUser(database: Database, name: string): Promise<User | null> {
  return database.use(({ user }) => user.findUnique({ where: { name } }))
}

export async function addUser(database: Database, data: User): Promise<void> {
  await database.use(({ user }) => user.create({ data }))
}

/** Sets a password, and ends every session of its user. */
export function setPassword(database: Database, id: string, passwordHash: string): Promise<void> {
  return database.transaction(async ({ user, session }) => {
    await user.update({ where: { id }, data: { passwordHash } })
    await session.deleteMany({ where: { userId: id } })
  })
}

export function addSession(
  database: Database,
  data: { secretHash: string; userId: string; expiresAt: Date },
): Promise<void> {
  return database.transaction(async ({ session }) => {
    await session.deleteMany({ where: { expiresAt: { lte: new Date() } } })
    await session.create({ data })
  })
}

export function findSessionUser(database: Database, secretHash: string): Promise<User | null> {
  const where = { sessions: { some: { secretHash, expiresAt: { gt: new Date() } } } }
  return database.use(({ user }) => user.findFirst({ where }))
}

export async function deleteSession(database: Database, secretHash: string): Promise<void> {
  await database.use(({ session }) => session.deleteMany({ where: { secretHash } }))
}
