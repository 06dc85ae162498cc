import type { Handlers } from '../handler.ts'
import type { passwordFileRoutes } from '../routes/password-files.ts'

export const passwordFileHandlers: Handlers<typeof passwordFileRoutes> = {
  async listPasswordFiles(c) {
    return c.json({ items: await c.var.passwordFiles.list() }, 200)
  },

  async setPasswordUser(c) {
    const { name, user } = c.req.valid('param')
    const { password } = c.req.valid('json')
    return c.json(await c.var.passwordFiles.setUser(name, user, password), 200)
  },

  async removePasswordUser(c) {
    const { name, user } = c.req.valid('param')
    return c.json(await c.var.passwordFiles.removeUser(name, user), 200)
  },

  async deletePasswordFile(c) {
    await c.var.passwordFiles.delete(c.req.valid('param').name)
    return c.body(null, 204)
  },
}
