import type { SessionView } from '../model/people.ts'
import type { Database } from '../store/database.ts'
import * as store from '../store/sessions.ts'
import { notFound } from '../model/refusal.ts'
import { managedUser, type Caller } from '../model/caller.ts'
import { digest, newSecret, noteUse } from './secrets.ts'

export const SESSION_SECONDS = 14 * 24 * 60 * 60

const idOf = (secretHash: string) => digest(secretHash).slice(0, 16)

/** Returns the session's secret. */
export async function startSession(
  database: Database,
  session: { userId: string; ip: string; userAgent: string },
): Promise<string> {
  const secret = newSecret()
  const expiresAt = new Date(Date.now() + SESSION_SECONDS * 1000)
  await store.addSession(database, { ...session, secretHash: digest(secret), expiresAt })
  return secret
}

export async function callerOfSession(database: Database, secret: string): Promise<Caller | null> {
  const session = await store.findSession(database, digest(secret))
  if (!session) return null
  await noteUse(session.lastUsedAt, () => store.markSessionUsed(database, session.secretHash))
  const { id, name, role } = session.user
  return { name, role, via: 'session', userId: id }
}

export function signOut(database: Database, secret: string): Promise<void> {
  return store.deleteSession(database, digest(secret))
}

export async function listSessions(
  database: Database,
  caller: Caller,
  ownSecret = '',
): Promise<SessionView[]> {
  const sessions = await store.listSessions(database, managedUser(caller))
  return sessions.map(({ secretHash, user, ip, userAgent, createdAt, lastUsedAt }) => ({
    id: idOf(secretHash),
    user: user.name,
    ip,
    userAgent,
    current: secretHash === digest(ownSecret),
    createdAt: createdAt.toISOString(),
    lastUsedAt: lastUsedAt.toISOString(),
  }))
}

/** Returns the name of the session's user. */
export async function endSession(database: Database, caller: Caller, id: string): Promise<string> {
  const sessions = await store.listSessions(database, managedUser(caller))
  const session = sessions.find(({ secretHash }) => idOf(secretHash) === id)
  if (!session) throw notFound(`session with the id ${id}`)
  await store.deleteSession(database, session.secretHash)
  return session.user.name
}
