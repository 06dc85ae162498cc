import { planMigration } from '../../analysis/migration.ts'
import { createPlanFiles } from '../../analysis/plan-files.ts'
import { planServerPaths } from '../../analysis/server-path.ts'
import { listTemplates, planTemplate } from '../../analysis/templates/index.ts'
import { refusePathsOutsideFolders } from '../../changes/confinement/confine.ts'
import { isConfined } from '../../model/caller.ts'
import { notFound } from '../../model/refusal.ts'
import type { Handlers } from '../handler.ts'
import type { guideRoutes } from '../routes/guides.ts'

export const guideHandlers: Handlers<typeof guideRoutes> = {
  listTemplates(c) {
    const { control } = c.var
    return c.json({ items: listTemplates(control.stored.table, control.surroundings()) }, 200)
  },

  planTemplate(c) {
    const { control } = c.var
    const { id } = c.req.valid('param')
    const { values } = c.req.valid('json')
    const plan = planTemplate(control.stored.table, id, values, control.surroundings())
    if (!plan) throw notFound(`template ${id}`)
    return c.json(plan, 200)
  },

  async planMigration(c) {
    const { control } = c.var
    const input = c.req.valid('json')
    return c.json(await planMigration(control.stored.table, input, control.surroundings()), 200)
  },

  planServerPaths(c) {
    const { control } = c.var
    const input = c.req.valid('json')
    return c.json(planServerPaths(control.stored.table, input, control.surroundings()), 200)
  },

  async createFolders(c) {
    const { control } = c.var
    const { folders, pages = [] } = c.req.valid('json')
    const paths = pages.map(({ path }) => path)
    if (isConfined(c.var.caller)) refusePathsOutsideFolders(control, folders, paths)
    const written = await createPlanFiles({ folders, pages }, control.surroundings().files)
    await control.filesChanged('files')
    return c.json({ written }, 200)
  },
}
