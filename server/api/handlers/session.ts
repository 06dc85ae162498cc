import type { Context } from 'hono'
import { Refusal } from '../../control/refusal.ts'
import type { ApiEnv, Handlers } from '../handler.ts'
import type { sessionRoutes } from '../routes/session.ts'
import { forgetSession, keepSession, sessionSecret } from '../session-cookie.ts'

export const sessionHandlers: Handlers<typeof sessionRoutes> = {
  getSetup: async (c) => c.json({ needed: await c.var.accounts.needsSetup() }, 200),

  async setUp(c) {
    const { token, name, password } = c.req.valid('json')
    await attemptSession(c, () => c.var.accounts.setUp(token, name, password))
    return c.json({ name, via: 'session' as const }, 201)
  },

  async signIn(c) {
    const { name, password } = c.req.valid('json')
    await attemptSession(c, () => c.var.accounts.signIn(name, password))
    return c.json({ name, via: 'session' as const }, 200)
  },

  getSession: (c) => c.json(c.var.caller, 200),

  async signOut(c) {
    const secret = sessionSecret(c)
    if (secret !== undefined) await c.var.accounts.signOut(secret)
    forgetSession(c)
    return c.body(null, 204)
  },

  async changePassword(c) {
    const { name, via } = c.var.caller
    if (via !== 'session') throw new Refusal('forbidden', 'Sign in to change your password.')
    const { current, password } = c.req.valid('json')
    await attemptSession(c, () => c.var.accounts.changePassword(name, current, password))
    return c.body(null, 204)
  },

  listTokens: async (c) => c.json({ items: await c.var.accounts.listTokens() }, 200),

  createToken: async (c) => c.json(await c.var.accounts.createToken(c.req.valid('json').name), 201),

  async revokeToken(c) {
    await c.var.accounts.revokeToken(c.req.valid('param').id)
    return c.body(null, 204)
  },
}

/** Checks a secret within the limit on attempts, and keeps the session that it earns. */
async function attemptSession(c: Context<ApiEnv>, check: () => Promise<string>): Promise<void> {
  const { arrival } = c.env
  const attempt = c.var.attempts.begin(arrival.via === 'network' ? arrival.clientIp : 'local')
  if ('waitSeconds' in attempt) {
    c.header('Retry-After', String(attempt.waitSeconds))
    const wait = `Try again in ${Math.ceil(attempt.waitSeconds / 60)} min.`
    throw new Refusal('too-many-attempts', `Too many attempts have failed. ${wait}`)
  }
  keepSession(c, await check())
  attempt.forgive()
}
