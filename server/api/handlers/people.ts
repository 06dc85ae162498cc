import { allowFolders } from '../../people/editor-folders.ts'
import * as users from '../../people/users.ts'
import { listAuditEntries } from '../../store/audit.ts'
import { listEditorFolders } from '../../store/editor-folders.ts'
import { noteForAudit } from '../audit.ts'
import type { Handlers } from '../handler.ts'
import type { peopleRoutes } from '../routes/people.ts'

export const peopleHandlers: Handlers<typeof peopleRoutes> = {
  listUsers: async (c) => c.json({ items: await users.listUsers(c.var.control.database) }, 200),

  async addUser(c) {
    const user = await users.addUser(c.var.control.database, c.req.valid('json'))
    noteForAudit(c, { detail: `${user.name}, as ${user.role}` })
    return c.json(user, 201)
  },

  async changeRole(c) {
    const { control } = c.var
    const { role } = c.req.valid('json')
    const user = await users.changeRole(control.database, c.req.valid('param').id, role)
    noteForAudit(c, { detail: `${user.name}, to ${role}` })
    control.announce('status')
    return c.json(user, 200)
  },

  async resetUser(c) {
    const { control, attempts } = c.var
    const { password } = c.req.valid('json')
    const user = await users.resetUser(control.database, c.req.valid('param').id, password)
    // Someone who is locked out has usually used up their attempts, from an address unknown here.
    attempts.forgiveAll()
    noteForAudit(c, { detail: user.name })
    control.announce('status')
    return c.json(user, 200)
  },

  async removeUser(c) {
    const { control } = c.var
    noteForAudit(c, { detail: await users.removeUser(control.database, c.req.valid('param').id) })
    control.announce('status')
    return c.body(null, 204)
  },

  async getEditorFolders(c) {
    return c.json({ folders: await listEditorFolders(c.var.control.database) }, 200)
  },

  async setEditorFolders(c) {
    const folders = await allowFolders(c.var.control, c.req.valid('json').folders)
    noteForAudit(c, { detail: folders.join(', ') })
    return c.json({ folders }, 200)
  },

  async listAudit(c) {
    return c.json(await listAuditEntries(c.var.control.database, c.req.valid('query')), 200)
  },
}
