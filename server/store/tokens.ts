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

type TokenRow = Pick<Token, 'id' | 'name' | 'role' | 'ownerId'> &
  Record<'expiresAt' | 'lastUsedAt' | 'owner' | 'namesake', string | null>

export async function findToken(database: Database, secretHash: string) {
  const query = `SELECT id, name, role, ownerId, expiresAt, lastUsedAt,
    (SELECT name FROM User WHERE id = ApiToken.ownerId) AS owner,
    (SELECT name FROM User WHERE name = ApiToken.name COLLATE NOCASE) AS namesake
    FROM ApiToken WHERE secretHash = ?`
  const row = await database.read((sql) => sql.row<TokenRow>(query, secretHash))
  if (!row) return null
  const dateOf = (text: string | null) => (text === null ? null : new Date(text))
  return { ...row, expiresAt: dateOf(row.expiresAt), lastUsedAt: dateOf(row.lastUsedAt) }
}

export async function markTokenUsed(database: Database, id: string): Promise<void> {
  const query = 'UPDATE ApiToken SET lastUsedAt = ? WHERE id = ?'
  await database.write((sql) => sql.run(query, new Date(), id))
}

export async function deleteToken(database: Database, id: string): Promise<void> {
  await database.use(({ apiToken }) => apiToken.deleteMany({ where: { id } }))
}
