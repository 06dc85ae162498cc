import type { Role } from '../model/role.ts'
import type { Database } from './database.ts'

export interface Token {
  id: string
  name: string
  role: Role
  ownerId: string | null
  owner: { name: string } | null
  createdAt: Date
  expiresAt: Date | null
  lastUsedAt: Date | null
}

const shape = {
  omit: { secretHash: true },
  include: { owner: { select: { name: true } } },
} as const

/** With no owner, everyone's. */
export function listTokens(database: Database, ownerId?: string): Promise<Token[]> {
  return database.use(({ apiToken }) =>
    apiToken.findMany({ where: { ownerId }, orderBy: { createdAt: 'asc' }, ...shape }),
  )
}

export function addToken(
  database: Database,
  data: Pick<Token, 'id' | 'name' | 'role' | 'ownerId' | 'expiresAt'> & { secretHash: string },
): Promise<Token> {
  return database.use(({ apiToken }) => apiToken.create({ data, ...shape }))
}

export function findToken(database: Database, secretHash: string): Promise<Token | null> {
  return database.use(({ apiToken }) => apiToken.findUnique({ where: { secretHash }, ...shape }))
}

export async function markTokenUsed(database: Database, id: string): Promise<void> {
  const data = { lastUsedAt: new Date() }
  await database.use(({ apiToken }) => apiToken.updateMany({ where: { id }, data }))
}

export async function deleteToken(database: Database, id: string): Promise<void> {
  await database.use(({ apiToken }) => apiToken.deleteMany({ where: { id } }))
}
