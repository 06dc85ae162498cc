import * as files from '../../people/password-files.ts'
import type { Handlers } from '../handler.ts'
import type { passwordFileRoutes } from '../routes/password-files.ts'

export const passwordFileHandlers: Handlers<typeof passwordFileRoutes> = {
  async listPasswordFiles(c) {
    return c.json({ items: await files.listPasswordFiles(c.var.control) }, 200)
  },

  async setPasswordUser(c) {
    const { name, user } = c.req.valid('param')
    const { password } = c.req.valid('json')
    return c.json(await files.setPasswordUser(c.var.control, name, user, password), 200)
  },

  async removePasswordUser(c) {
    const { name, user } = c.req.valid('param')
    return c.json(await files.removePasswordUser(c.var.control, name, user), 200)
  },

  async deletePasswordFile(c) {
    await files.deletePasswordFile(c.var.control, c.req.valid('param').name)
    return c.body(null, 204)
  },
}
