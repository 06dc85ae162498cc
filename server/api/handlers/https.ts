import { planMerge } from '../../analysis/https/merge.ts'
import { switchHttps } from '../../certificates/https.ts'
import { getVhost } from '../../changes/vhosts.ts'
import { readHttps } from '../../model/https-switch.ts'
import type { Handlers } from '../handler.ts'
import type { httpsRoutes } from '../routes/https.ts'
import { writeOptions } from '../write-options.ts'

export const httpsHandlers: Handlers<typeof httpsRoutes> = {
  async getHttps(c) {
    const { control } = c.var
    const vhost = getVhost(control.stored, c.req.valid('param').id)
    const merge = await planMerge(control.stored.table, vhost, control.surroundings())
    return c.json({ https: readHttps(vhost), merge }, 200)
  },

  async setHttps(c) {
    const { control } = c.var
    const { id } = c.req.valid('param')
    const lastChange = () => control.stored.revisionOf(id) ?? control.stored.revision
    const options = writeOptions(c, c.req.valid('query'), lastChange)
    return c.json(await switchHttps(control, id, c.req.valid('json'), options), 200)
  },
}
