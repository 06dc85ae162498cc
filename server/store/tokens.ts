import type { Database } from './database.ts'

export interface Token {
  id: string
  name: string
  createdAt: Date
  lastUsedAt: Date | null
}

const omit = { secretHash: true } as const

export function listTokens(database: Database): Promise<Token[]> {
  return database.use(({ apiToken }) => apiToken.findMany({ orderBy: { createdAt: 'asc' }, omit }))
}

export function addToken(
  database: Database,
  data: { id: string; name: string; secretHash: string },
): Promise<Token> {
  return database.use(({ apiToken }) => apiToken.create({ data, omit }))
}

export function findToken(database: Database, secretHash: string): Promise<Token | null> {
  return database.use(({ apiToken }) => apiToken.findUnique({ where: { secretHash }, omit }))
}

export async function markTokenUsed(database: Database, id: string): Promise<void> {
  const data = { lastUsedAt: new Date() }
  await database.use(({ apiToken }) => apiToken.updateMany({ where: { id }, data }))
}

/** Returns whether there was such a token. */
export async function deleteToken(database: Database, id: string): Promise<boolean> {
  return (await database.use(({ apiToken }) => apiToken.deleteMany({ where: { id } }))).count > 0
}
