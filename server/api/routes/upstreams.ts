import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { drainSchema, siteUpstreamsSchema } from '../../model/upstream.ts'
import { answers, body, page, pageQuery, writeQuery, written } from './parts.ts'

export const upstreamRoutes = {
  listUpstreams: createRoute({
    method: 'get',
    path: '/upstreams',
    summary: "Each site's upstreams and balancers, with their health. Failing sites come first",
    request: { query: pageQuery.extend({ vhostId: z.string().optional() }) },
    responses: answers(page(siteUpstreamsSchema)),
  }),
  drainMember: createRoute({
    method: 'post',
    path: '/upstreams/drain',
    summary: "Drain a balancer's member, or let it take requests again",
    request: { query: writeQuery, body: body(drainSchema) },
    responses: written,
  }),
}
