import * as drafts from '../../changes/drafts.ts'
import { parseChoices } from '../../model/clash.ts'
import type { Handlers } from '../handler.ts'
import type { draftRoutes } from '../routes/drafts.ts'
import { writeOptions } from '../write-options.ts'

export const draftHandlers: Handlers<typeof draftRoutes> = {
  listDrafts: async (c) => c.json({ items: await drafts.allDrafts(c.var.changes) }, 200),

  async createDraft(c) {
    const { caller } = c.var
    return c.json(await drafts.createDraft(c.var.changes, caller, c.req.valid('json')), 201)
  },

  getDraft: async (c) => c.json(await drafts.getDraft(c.var.changes, c.req.valid('param').id), 200),

  async updateDraft(c) {
    const { id } = c.req.valid('param')
    const { caller } = c.var
    return c.json(await drafts.changeDraft(c.var.changes, caller, id, c.req.valid('json')), 200)
  },

  async addToDraft(c) {
    const { id } = c.req.valid('param')
    const { changes, caller } = c.var
    return c.json(await drafts.addToDraft(changes, caller, id, c.req.valid('json')), 200)
  },

  async removeFromDraft(c) {
    await drafts.removeFromDraft(c.var.changes, c.req.valid('param').id, c.req.valid('json').edits)
    return c.body(null, 204)
  },

  async rebaseDraft(c) {
    const { caller } = c.var
    const { id } = c.req.valid('param')
    const choices = parseChoices(c.req.valid('query').choices ?? '*:mine')
    return c.json(await drafts.rebaseDraft(c.var.changes, caller, id, choices), 200)
  },

  async applyDraft(c) {
    const options = writeOptions(c, c.req.valid('query'))
    return c.json(await drafts.applyDraft(c.var.changes, options, c.req.valid('param').id), 200)
  },

  async discardDraft(c) {
    await drafts.discardDraft(c.var.changes, c.req.valid('param').id)
    return c.body(null, 204)
  },
}
