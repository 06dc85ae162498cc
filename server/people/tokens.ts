import { randomBytes } from 'node:crypto'
import { newId } from '../model/id.ts'
import type { TokenView } from '../model/people.ts'
import { aRole, includesRole, type Role } from '../model/role.ts'
import type { Database } from '../store/database.ts'
import * as store from '../store/tokens.ts'
import { invalid, notFound, Refusal } from '../model/refusal.ts'
import { COMMAND_LINE, isReservedName, managedUser, type Caller } from '../model/caller.ts'
import { digest, noteUse } from './secrets.ts'

export async function callerOfToken(database: Database, secret: string): Promise<Caller | null> {
  const token = await store.findToken(database, digest(secret))
  if (!token) return null
  const { id, name, role, ownerId, owner, namesake, expiresAt, lastUsedAt } = token
  if (expiresAt && expiresAt.getTime() <= Date.now()) {
    throw new Refusal('unauthenticated', `This token expired at ${expiresAt.toISOString()}.`)
  }
  await noteUse(lastUsedAt, () => store.markTokenUsed(database, id))
  // One with no owner goes by its own name, unless that is someone else's.
  const author = owner ?? (namesake || isReservedName(name) ? COMMAND_LINE.name : name)
  return { name, role, via: 'token', userId: ownerId, credit: { author, token: { name, owner } } }
}

export async function listTokens(database: Database, caller: Caller): Promise<TokenView[]> {
  return (await store.listTokens(database, managedUser(caller))).map(viewOf)
}

export async function createToken(
  database: Database,
  caller: Caller,
  input: { name: string; role?: Role; expiresAt?: string | null },
) {
  const { name, role = caller.role } = input
  // Its offspring would outlive its own expiry or revocation.
  if (caller.via === 'token' && caller.role !== 'admin') {
    throw new Refusal('forbidden', "Only an admin's token can make tokens. Sign in to make one.")
  }
  if (!includesRole(caller.role, role)) {
    throw new Refusal(
      'forbidden',
      `As ${aRole(caller.role)}, you can't make ${aRole(role)}'s token.`,
    )
  }
  const expiresAt = input.expiresAt ? new Date(input.expiresAt) : null
  if (expiresAt && expiresAt.getTime() <= Date.now()) {
    throw invalid([{ field: 'expiresAt', message: 'Must lie in the future.' }])
  }
  const token = `hy_${randomBytes(32).toString('hex')}`
  const row = { id: newId(), name, role, expiresAt, ownerId: caller.userId }
  return { ...viewOf(await store.addToken(database, { ...row, secretHash: digest(token) })), token }
}

/** Returns the token's name. */
export async function revokeToken(database: Database, caller: Caller, id: string) {
  const token = (await listTokens(database, caller)).find((one) => one.id === id)
  if (!token) throw notFound(`token with the id ${id}`)
  await store.deleteToken(database, id)
  return token.name
}

function viewOf(token: store.Token): TokenView {
  const { id, name, role, owner, createdAt, expiresAt, lastUsedAt } = token
  return {
    id,
    name,
    role,
    owner: owner?.name ?? null,
    createdAt: createdAt.toISOString(),
    expiresAt: expiresAt?.toISOString() ?? null,
    lastUsedAt: lastUsedAt?.toISOString() ?? null,
  }
}
