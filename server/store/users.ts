import { ROLES, type Role } from '../model/role.ts'
import type { Database, Tables } from './database.ts'

export interface User {
  id: string
  name: string
  passwordHash: string
  role: Role
  totpSecret: string | null
  /** Null while the user has no second factor. */
  totpStep: number | null
  createdAt: Date
}

export async function hasUsers(database: Database): Promise<boolean> {
  return (await database.use(({ user }) => user.count())) > 0
}

export function listUsers(database: Database): Promise<User[]> {
  return database.use(({ user }) => user.findMany({ orderBy: { name: 'asc' } }))
}

export function findUser(
  database: Database,
  where: { id: string } | { name: string },
): Promise<User | null> {
  return database.use(({ user }) => user.findUnique({ where }))
}

/** Gives null if the name is taken. */
export function addUser(
  database: Database,
  data: Pick<User, 'id' | 'name' | 'passwordHash' | 'role'>,
): Promise<User | null> {
  return database.use(async ({ user }) =>
    (await user.findUnique({ where: { name: data.name } })) ? null : user.create({ data }),
  )
}

/** Sets a password, and ends every session of its user. */
export function setPassword(database: Database, id: string, passwordHash: string): Promise<void> {
  return database.transaction(async ({ user, session }) => {
    await user.update({ where: { id }, data: { passwordHash } })
    await session.deleteMany({ where: { userId: id } })
  })
}

async function isLastAdmin({ user }: Tables, id: string): Promise<boolean> {
  const admins = await user.findMany({ where: { role: 'admin' }, select: { id: true }, take: 2 })
  return admins.length === 1 && admins[0]?.id === id
}

/** Gives false, with nothing changed, if no admin would be left. No token outranks its owner. */
export function setRole(database: Database, id: string, role: Role): Promise<boolean> {
  return database.transaction(async (tables) => {
    if (role !== 'admin' && (await isLastAdmin(tables, id))) return false
    await tables.user.updateMany({ where: { id }, data: { role } })
    const above = ROLES.slice(ROLES.indexOf(role) + 1)
    await tables.apiToken.updateMany({
      where: { ownerId: id, role: { in: above } },
      data: { role },
    })
    return true
  })
}

/** Gives false, with nothing changed, if no admin would be left. */
export function deleteUser(database: Database, id: string): Promise<boolean> {
  return database.transaction(async (tables) => {
    if (await isLastAdmin(tables, id)) return false
    await tables.user.deleteMany({ where: { id } })
    return true
  })
}
