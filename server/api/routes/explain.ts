import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { comparisonSchema } from '../../model/comparison.ts'
import { candidateSchema } from '../../model/config-source.ts'
import { findingSchema, findingsSchema } from '../../model/finding.ts'
import { matrixQuerySchema, matrixSchema } from '../../model/matrix.ts'
import { previewRequestSchema, previewSchema } from '../../model/preview.ts'
import { groupQuerySchema, mapGroupSchema } from '../../model/routing-map.ts'
import { mapQuerySchema, routingMapSchema } from '../../model/routing-map.ts'
import { liveCheckSchema, traceRequestSchema, traceSchema } from '../../model/trace.ts'
import { answers, body, pageQuery } from './parts.ts'

const onDraft = { draftId: z.string().optional() }
const count = z.number().int()

export const explainRoutes = {
  preview: createRoute({
    method: 'post',
    path: '/preview',
    summary: 'What one request gets, and why',
    request: { body: body(previewRequestSchema.extend(candidateSchema.shape)) },
    responses: answers(previewSchema),
  }),
  trace: createRoute({
    method: 'post',
    path: '/trace',
    summary: 'Preview a URL or a request, and follow its redirects',
    request: {
      body: body(
        candidateSchema.extend({ request: traceRequestSchema, follow: z.boolean().optional() }),
      ),
    },
    responses: answers(traceSchema),
  }),
  sendRequest: createRoute({
    method: 'post',
    path: '/trace/send',
    summary: "Send the real request to this server's own listener, and hold it against its preview",
    request: { body: body(z.object({ request: previewRequestSchema })) },
    responses: answers(liveCheckSchema),
  }),
  getMap: createRoute({
    method: 'get',
    path: '/map',
    summary: 'Listeners, address groups and vhosts in match order',
    request: { query: mapQuerySchema.extend(onDraft) },
    responses: answers(routingMapSchema),
  }),
  getMapGroup: createRoute({
    method: 'get',
    path: '/map/group',
    summary: "One page of an address group's vhosts",
    request: { query: groupQuerySchema.extend(onDraft) },
    responses: answers(mapGroupSchema),
  }),
  getMatrix: createRoute({
    method: 'get',
    path: '/matrix',
    summary: 'Which vhost answers each host name on each IP and port',
    request: { query: matrixQuerySchema.extend(onDraft) },
    responses: answers(matrixSchema),
  }),
  listFindings: createRoute({
    method: 'get',
    path: '/findings',
    summary: 'One page of the findings of the stored config or a draft, the gravest first',
    request: {
      query: pageQuery.extend({
        ...onDraft,
        vhostId: z.string().optional(),
        severity: findingSchema.shape.severity.optional(),
        code: findingSchema.shape.code.optional(),
      }),
    },
    responses: answers(
      findingsSchema.extend({
        total: count,
        /** Before the filters by severity and code. */
        counts: z.object({ error: count, warning: count, info: count }),
      }),
    ),
  }),
  check: createRoute({
    method: 'post',
    path: '/check',
    summary: 'Every finding of the stored config or an unsaved one, with its line',
    request: { body: body(candidateSchema) },
    responses: answers(findingsSchema),
  }),
  compareServer: createRoute({
    method: 'post',
    path: '/compare',
    summary: 'Send probes to a running server, and list the answers that differ',
    request: {
      body: body(
        candidateSchema.extend({
          url: z.string(),
          ip: previewRequestSchema.shape.ip.optional(),
          port: previewRequestSchema.shape.port.optional(),
          limit: count.min(1).max(100_000).optional(),
        }),
      ),
    },
    responses: answers(comparisonSchema),
  }),
}
