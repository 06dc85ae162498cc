import * as factor from '../../people/second-factor.ts'
import { confirmedUser, signedInUser } from '../attempts.ts'
import type { Handlers } from '../handler.ts'
import type { twoFactorRoutes } from '../routes/two-factor.ts'

export const twoFactorHandlers: Handlers<typeof twoFactorRoutes> = {
  async getTwoFactor(c) {
    const user = await signedInUser(c)
    return c.json(await factor.describeSecondFactor(c.var.database, user), 200)
  },

  async startTwoFactor(c) {
    const user = await confirmedUser(c, c.req.valid('json').current)
    const { hostname } = new URL(c.req.url)
    return c.json(await factor.offerSecondFactor(c.var.database, user, hostname), 200)
  },

  async confirmTwoFactor(c) {
    const user = await signedInUser(c)
    const { code } = c.req.valid('json')
    const codes = await factor.confirmSecondFactor(c.var.database, user, code)
    return c.json({ codes }, 200)
  },

  async renewRecoveryCodes(c) {
    const user = await confirmedUser(c, c.req.valid('json').current)
    return c.json({ codes: await factor.renewRecoveryCodes(c.var.database, user) }, 200)
  },

  async stopTwoFactor(c) {
    const user = await confirmedUser(c, c.req.valid('json').current)
    await factor.removeSecondFactor(c.var.database, user)
    return c.body(null, 204)
  },
}
