import type { Context } from 'hono'
import { getUser } from '../people/users.ts'
import { Refusal } from '../model/refusal.ts'
import { clientIpOf } from './audit.ts'
import type { ApiEnv } from './handler.ts'

/** Checks a secret within the limit on attempts, by default that of the client's address. */
export async function attempt<Result>(
  c: Context<ApiEnv>,
  check: () => Promise<Result>,
  key = clientIpOf(c) ?? 'local',
): Promise<Result> {
  const begun = c.var.attempts.begin(key)
  if ('waitSeconds' in begun) {
    c.header('Retry-After', String(begun.waitSeconds))
    const wait = `Try again in ${Math.ceil(begun.waitSeconds / 60)} min.`
    throw new Refusal('too-many-attempts', `Too many attempts have failed. ${wait}`)
  }
  const result = await check()
  begun.forgive()
  return result
}

export function signedInUser(c: Context<ApiEnv>) {
  const { via, userId } = c.var.caller
  if (via === 'session' && userId !== null) return getUser(c.var.database, userId)
  throw new Refusal('forbidden', 'This is about your own login. Sign in to do it.')
}

/** The signed-in user, who must know the password: an open browser isn't enough. */
export async function confirmedUser(c: Context<ApiEnv>, password: string) {
  const user = await signedInUser(c)
  await attempt(c, () => c.var.accounts.confirmPassword(user, password))
  return user
}
