import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { liveLogSchema, logFilterSchema, readinessSchema } from '../../model/traffic.ts'
import { trafficFilterSchema, trafficSchema, unknownHostSchema } from '../../model/traffic.ts'
import { answers, json, list, problems } from './parts.ts'

export const trafficRoutes = {
  getLiveLog: createRoute({
    method: 'get',
    path: '/logs',
    summary: 'The last requests to the server or to one vhost, the newest first',
    request: { query: logFilterSchema },
    responses: answers(liveLogSchema),
  }),
  getTraffic: createRoute({
    method: 'get',
    path: '/traffic',
    summary: 'Requests, statuses, latency and bytes over the last hour or day',
    request: { query: trafficFilterSchema },
    responses: answers(trafficSchema),
  }),
  listUnknownHosts: createRoute({
    method: 'get',
    path: '/traffic/unknown-hosts',
    summary: 'The host names that were asked for and that no vhost has, the most asked first',
    responses: answers(list(unknownHostSchema)),
  }),
  getMetrics: createRoute({
    method: 'get',
    path: '/metrics',
    summary: 'Metrics for Prometheus',
    responses: {
      200: { description: 'The text format.', content: { 'text/plain': { schema: z.string() } } },
      ...problems,
    },
  }),
  getHealth: createRoute({
    method: 'get',
    path: '/health',
    summary: 'Answers while the control process does. It needs no login',
    security: [],
    responses: answers(z.object({ healthy: z.literal(true) })),
  }),
  getReadiness: createRoute({
    method: 'get',
    path: '/ready',
    summary: 'Whether workers serve on every listener. It needs no login',
    security: [],
    responses: { ...answers(readinessSchema), 503: json(readinessSchema, 'Not ready.') },
  }),
}
