import type { Context } from 'hono'
import { spendCode } from '../../people/second-factor.ts'
import * as sessions from '../../people/sessions.ts'
import * as tokens from '../../people/tokens.ts'
import { Refusal } from '../../model/refusal.ts'
import type { UserView } from '../../model/people.ts'
import { isDiskFull } from '../../store/disk-full.ts'
import type { User } from '../../store/users.ts'
import { attempt, confirmedUser } from '../attempts.ts'
import { clientIpOf, noteForAudit } from '../audit.ts'
import type { ApiEnv, Handlers } from '../handler.ts'
import type { sessionRoutes } from '../routes/session.ts'
import { forgetSession, keepSession, sessionSecret } from '../session-cookie.ts'
import { peopleHandlers } from './people.ts'
import { twoFactorHandlers } from './two-factor.ts'

const LONGEST_USER_AGENT = 300
const NO_ROOM_FOR_SESSION =
  "Can't sign you in: the server's disk is full, so the session can't be stored. Free some space there, and try again. API tokens and the command line still work."

export const sessionHandlers: Handlers<typeof sessionRoutes> = {
  ...peopleHandlers,
  ...twoFactorHandlers,
  getSetup: async (c) => c.json({ needed: await c.var.accounts.needsSetup() }, 200),

  async setUp(c) {
    const { token, name, password } = c.req.valid('json')
    noteForAudit(c, { actor: name })
    const user = await attempt(c, () => c.var.accounts.setUp(token, name, password))
    return c.json(await openSession(c, user), 201)
  },

  async signIn(c) {
    const { name, password, code } = c.req.valid('json')
    noteForAudit(c, { actor: name })
    const user = await attempt(c, () => c.var.accounts.userWith(name, password))
    try {
      if (user.totpStep !== null) await requireCode(c, user, code)
      return c.json(await openSession(c, user), 200)
    } catch (error) {
      throw isDiskFull(error) ? new Refusal('disk-full', NO_ROOM_FOR_SESSION) : error
    }
  },

  getSession(c) {
    const { name, via, role } = c.var.caller
    return c.json({ name, via, role }, 200)
  },

  async signOut(c) {
    const secret = sessionSecret(c)
    if (secret !== undefined) await sessions.signOut(c.var.database, secret)
    forgetSession(c)
    return c.body(null, 204)
  },

  async changePassword(c) {
    const { current, password } = c.req.valid('json')
    const user = await confirmedUser(c, current)
    await c.var.accounts.changePassword(user, password)
    await openSession(c, user)
    return c.body(null, 204)
  },

  async listSessions(c) {
    const { caller } = c.var
    const items = await sessions.listSessions(c.var.database, caller, sessionSecret(c))
    return c.json({ items }, 200)
  },

  async endSession(c) {
    const { caller } = c.var
    const user = await sessions.endSession(c.var.database, caller, c.req.valid('param').id)
    noteForAudit(c, { detail: user })
    c.var.announcer.announce('status')
    return c.body(null, 204)
  },

  async listTokens(c) {
    return c.json({ items: await tokens.listTokens(c.var.database, c.var.caller) }, 200)
  },

  async createToken(c) {
    const made = await tokens.createToken(c.var.database, c.var.caller, c.req.valid('json'))
    noteForAudit(c, { detail: `${made.name}, as ${made.role}` })
    return c.json(made, 201)
  },

  async revokeToken(c) {
    const { caller } = c.var
    const name = await tokens.revokeToken(c.var.database, caller, c.req.valid('param').id)
    noteForAudit(c, { detail: name })
    return c.body(null, 204)
  },
}

/** Wrong codes count against the user, so that many addresses give no more guesses than one. */
async function requireCode(c: Context<ApiEnv>, user: User, code?: string): Promise<void> {
  if (!code) {
    throw new Refusal('code-needed', 'Give the code from your app, or a recovery code, as code.')
  }
  const check = async () => {
    if (await spendCode(c.var.database, user, code)) return
    throw new Refusal('unauthenticated', 'The code is wrong, or has been used. Try the next one.')
  }
  await attempt(c, check, `user ${user.id}`)
}

async function openSession(
  c: Context<ApiEnv>,
  { id, name, role }: Pick<UserView, 'id' | 'name' | 'role'>,
) {
  const userAgent = c.req.header('User-Agent')?.slice(0, LONGEST_USER_AGENT) ?? ''
  const session = { userId: id, ip: clientIpOf(c) ?? '', userAgent }
  keepSession(c, await sessions.startSession(c.var.database, session))
  return { name, role, via: 'session' as const }
}
