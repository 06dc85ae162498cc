import { checkEdit } from '../../analysis/checks/index.ts'
import { planMigration } from '../../analysis/migration.ts'
import { createPlanFiles } from '../../analysis/plan-files.ts'
import { planServerPaths } from '../../analysis/server-path.ts'
import { listTemplates, planTemplate } from '../../analysis/templates/index.ts'
import { refusePathsOutsideFolders } from '../../changes/confinement/confine.ts'
import { based, withBases } from '../../changes/edits.ts'
import { isConfined } from '../../model/caller.ts'
import { notFound } from '../../model/refusal.ts'
import type { Handlers } from '../handler.ts'
import type { guideRoutes } from '../routes/guides.ts'
import { candidateOf } from './candidate.ts'

export const guideHandlers: Handlers<typeof guideRoutes> = {
  listTemplates(c) {
    return c.json({ items: listTemplates(c.var.stored.table, c.var.surroundings()) }, 200)
  },

  async planTemplate(c) {
    const { id } = c.req.valid('param')
    const { values } = c.req.valid('json')
    const plan = await planTemplate(c.var.stored.table, id, values, c.var.surroundings())
    if (!plan) throw notFound(`template ${id}`)
    return c.json(based(c.var.stored.table, plan), 200)
  },

  async planMigration(c) {
    const input = c.req.valid('json')
    const { table } = c.var.stored
    const plan = await planMigration(table, input, c.var.surroundings())
    const [addEdits, retireEdits] = [
      withBases(table, plan.addEdits),
      withBases(table, plan.retireEdits),
    ]
    return c.json({ ...plan, addEdits, retireEdits }, 200)
  },

  async planServerPaths(c) {
    const input = c.req.valid('json')
    const { table } = c.var.stored
    return c.json(based(table, await planServerPaths(table, input, c.var.surroundings())), 200)
  },

  async checkEdit(c) {
    const { vhostId, ...candidate } = c.req.valid('json')
    const { table } = await candidateOf(c, candidate)
    const checks = await checkEdit(c.var.stored.table, table, vhostId, c.var.surroundings())
    if (!checks) throw notFound(`vhost with the id ${vhostId}`)
    return c.json({ checks }, 200)
  },

  async createFolders(c) {
    const { folders, pages = [] } = c.req.valid('json')
    const paths = pages.map(({ path }) => path)
    if (isConfined(c.var.caller)) refusePathsOutsideFolders(c.var.changes, folders, paths)
    const written = await createPlanFiles({ folders, pages }, c.var.surroundings().files)
    await c.var.announcer.filesChanged('files')
    return c.json({ written }, 200)
  },
}
