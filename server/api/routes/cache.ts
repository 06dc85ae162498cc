import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { cacheReportSchema, purgedSchema, purgeSchema } from '../../model/cache.ts'
import { answers, body, pageQuery } from './parts.ts'

export const cacheRoutes = {
  getCache: createRoute({
    method: 'get',
    path: '/cache',
    summary: "The cache's hit rate and size, in all and for each site that caches",
    request: { query: pageQuery.extend({ vhostId: z.string().optional() }) },
    responses: answers(cacheReportSchema),
  }),
  purgeCache: createRoute({
    method: 'post',
    path: '/cache/purge',
    summary: 'Remove stored responses: all, those of one site, or those of a URL',
    request: { body: body(purgeSchema) },
    responses: answers(purgedSchema),
  }),
}
