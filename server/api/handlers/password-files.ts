import type { Context } from 'hono'
import { creditOf } from '../../model/caller.ts'
import { noteForAudit } from '../audit.ts'
import type { ApiEnv, Handlers } from '../handler.ts'
import type { passwordFileRoutes } from '../routes/password-files.ts'

function optionsOf(c: Context<ApiEnv>, { dryRun }: { dryRun?: boolean } = {}) {
  noteForAudit(c, { idle: dryRun })
  return { ...creditOf(c.var.caller), dryRun }
}

export const passwordFileHandlers: Handlers<typeof passwordFileRoutes> = {
  async listPasswordFiles(c) {
    return c.json({ items: await c.var.passwordFiles.list() }, 200)
  },

  async createPasswordFile(c) {
    const { name, user, password } = c.req.valid('json')
    noteForAudit(c, { detail: `${name}, with the user ${user}` })
    return c.json(await c.var.passwordFiles.create(name, user, password, optionsOf(c)), 201)
  },

  async setPasswordUser(c) {
    const { name, user } = c.req.valid('param')
    const { password } = c.req.valid('json')
    const options = optionsOf(c, c.req.valid('query'))
    return c.json(await c.var.passwordFiles.setUser(name, user, password, options), 200)
  },

  async removePasswordUser(c) {
    const { name, user } = c.req.valid('param')
    const options = optionsOf(c, c.req.valid('query'))
    return c.json(await c.var.passwordFiles.removeUser(name, user, options), 200)
  },

  async deletePasswordFile(c) {
    await c.var.passwordFiles.delete(c.req.valid('param').name, optionsOf(c, c.req.valid('query')))
    return c.body(null, 204)
  },
}
