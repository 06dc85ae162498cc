import { purgeCache } from '../../monitor/cache/purge.ts'
import { reportCache } from '../../monitor/cache/report.ts'
import type { Handlers } from '../handler.ts'
import type { cacheRoutes } from '../routes/cache.ts'

export const cacheHandlers: Handlers<typeof cacheRoutes> = {
  getCache: async (c) => c.json(await reportCache(c.var.monitor, c.req.valid('query')), 200),
  purgeCache: async (c) => c.json(await purgeCache(c.var.monitor, c.req.valid('json')), 200),
}
