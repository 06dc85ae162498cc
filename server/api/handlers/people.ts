import * as users from '../../people/users.ts'
import { listAuditEntries } from '../../store/audit.ts'
import { listEditorFolders } from '../../store/editor-folders.ts'
import { noteForAudit } from '../audit.ts'
import type { Handlers } from '../handler.ts'
import type { peopleRoutes } from '../routes/people.ts'

export const peopleHandlers: Handlers<typeof peopleRoutes> = {
  listUsers: async (c) => c.json({ items: await users.listUsers(c.var.database) }, 200),

  async addUser(c) {
    const user = await users.addUser(c.var.database, c.req.valid('json'))
    noteForAudit(c, { detail: `${user.name}, as ${user.role}` })
    return c.json(user, 201)
  },

  async changeRole(c) {
    const { role } = c.req.valid('json')
    const user = await users.changeRole(c.var.database, c.req.valid('param').id, role)
    noteForAudit(c, { detail: `${user.name}, to ${role}` })
    c.var.announcer.announce('status')
    return c.json(user, 200)
  },

  async resetUser(c) {
    const { attempts } = c.var
    const { password } = c.req.valid('json')
    const user = await users.resetUser(c.var.database, c.req.valid('param').id, password)
    // Someone who is locked out has usually used up their attempts, from an address unknown here.
    attempts.forgiveAll()
    noteForAudit(c, { detail: user.name })
    c.var.announcer.announce('status')
    return c.json(user, 200)
  },

  async removeUser(c) {
    noteForAudit(c, { detail: await users.removeUser(c.var.database, c.req.valid('param').id) })
    c.var.announcer.announce('status')
    return c.body(null, 204)
  },

  async getEditorFolders(c) {
    return c.json({ folders: await listEditorFolders(c.var.database) }, 200)
  },

  async setEditorFolders(c) {
    const folders = await c.var.editorFolders.allow(c.req.valid('json').folders)
    noteForAudit(c, { detail: folders.join(', ') })
    return c.json({ folders }, 200)
  },

  async listAudit(c) {
    return c.json(await listAuditEntries(c.var.database, c.req.valid('query')), 200)
  },
}
