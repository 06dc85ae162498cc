import {
  compareRevisions,
  getRevision,
  pageOfRevisions,
  rollBack,
  undoRevision,
} from '../../changes/history.ts'
import { parseChoices } from '../../model/clash.ts'
import type { Handlers } from '../handler.ts'
import type { historyRoutes } from '../routes/history.ts'
import { writeOptions } from '../write-options.ts'

export const historyHandlers: Handlers<typeof historyRoutes> = {
  async listRevisions(c) {
    return c.json(await pageOfRevisions(c.var.changes, c.req.valid('query')), 200)
  },

  async getRevision(c) {
    const { id } = c.req.valid('param')
    const revision = await getRevision(c.var.changes, id)
    const range = { from: id - 1, to: id, ...c.req.valid('query') }
    return c.json({ ...revision, ...(await compareRevisions(c.var.changes, range)) }, 200)
  },

  async compareRevisions(c) {
    return c.json(await compareRevisions(c.var.changes, c.req.valid('query')), 200)
  },

  async undoRevision(c) {
    const { vhostId, choices, ...query } = c.req.valid('query')
    const undo = { ...c.req.valid('param'), vhostId, choices: parseChoices(choices) }
    return c.json(await undoRevision(c.var.changes, writeOptions(c, query), undo), 200)
  },

  async rollBack(c) {
    const { vhostId, ...query } = c.req.valid('query')
    const { id } = c.req.valid('param')
    return c.json(await rollBack(c.var.changes, writeOptions(c, query), id, vhostId), 200)
  },
}
