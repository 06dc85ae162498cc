import { planMerge } from '../../analysis/https/merge.ts'
import { switchHttps } from '../../certificates/https.ts'
import { based } from '../../changes/edits.ts'
import { getVhost } from '../../changes/vhosts.ts'
import { readHttps } from '../../model/https-switch.ts'
import type { Handlers } from '../handler.ts'
import type { httpsRoutes } from '../routes/https.ts'
import { writeOptions } from '../write-options.ts'

export const httpsHandlers: Handlers<typeof httpsRoutes> = {
  async getHttps(c) {
    const vhost = getVhost(c.var.stored, c.req.valid('param').id)
    const merge = await planMerge(c.var.stored.table, vhost, c.var.surroundings())
    return c.json(
      { https: readHttps(vhost), merge: merge && based(c.var.stored.table, merge) },
      200,
    )
  },

  async setHttps(c) {
    const { id } = c.req.valid('param')
    const lastChange = () => c.var.stored.revisionOf(id) ?? c.var.stored.revision
    const options = writeOptions(c, c.req.valid('query'), lastChange)
    return c.json(
      await switchHttps(c.var.changes, c.var.certificates, id, c.req.valid('json'), options),
      200,
    )
  },
}
