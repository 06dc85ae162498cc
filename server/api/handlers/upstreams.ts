import { drainMember } from '../../monitor/upstreams/drain.ts'
import { listUpstreams } from '../../monitor/upstreams/report.ts'
import type { Handlers } from '../handler.ts'
import type { upstreamRoutes } from '../routes/upstreams.ts'
import { writeOptions } from '../write-options.ts'

export const upstreamHandlers: Handlers<typeof upstreamRoutes> = {
  listUpstreams: async (c) => c.json(await listUpstreams(c.var.monitor, c.req.valid('query')), 200),

  async drainMember(c) {
    const options = writeOptions(c, c.req.valid('query'))
    return c.json(await drainMember(c.var.changes, options, c.req.valid('json')), 200)
  },
}
