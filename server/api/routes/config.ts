import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { configSourceSchema, dialectSchema } from '../../model/config-source.ts'
import { mainServerSchema, vhostFieldsSchema } from '../../model/config.ts'
import { editSchema, newVhostSchema } from '../../model/edit.ts'
import { findingSchema } from '../../model/finding.ts'
import { importReportSchema } from '../../model/import-report.ts'
import { appliedSchema, reviewSchema } from '../../model/review.ts'
import { answers, apacheText, body, messageSchema, problems, writeQuery, written } from './parts.ts'

const reported = { report: importReportSchema, findings: z.array(findingSchema) }
const imported = answers(
  z.discriminatedUnion('dryRun', [appliedSchema.extend(reported), reviewSchema.extend(reported)]),
)

export const configRoutes = {
  applyChanges: createRoute({
    method: 'post',
    path: '/changes',
    summary: 'Apply a list of edits as one revision',
    request: {
      query: writeQuery,
      body: body(z.object({ edits: z.array(editSchema), message: messageSchema.optional() })),
    },
    responses: written,
  }),
  exportConfig: createRoute({
    method: 'get',
    path: '/config/apache',
    summary: 'The whole config as canonical Apache 2.4 text',
    request: { query: z.object({ draftId: z.string().optional() }) },
    responses: { 200: apacheText, ...problems },
  }),
  replaceConfig: createRoute({
    method: 'put',
    path: '/config/apache',
    summary: 'Replace the whole config from text in any encoding',
    request: { query: writeQuery.extend({ dialect: dialectSchema.optional() }), body: apacheText },
    responses: imported,
  }),
  importConfig: createRoute({
    method: 'post',
    path: '/import',
    summary: 'Add a config to the stored one, or replace it',
    request: {
      query: writeQuery,
      body: body(z.object({ config: configSourceSchema, replace: z.boolean().optional() })),
    },
    responses: imported,
  }),
  renderText: createRoute({
    method: 'post',
    path: '/text/render',
    summary: 'Print unsaved fields of a vhost or the main server as Apache text',
    request: {
      body: body(
        z.object({ vhost: newVhostSchema.optional(), main: mainServerSchema.partial().optional() }),
      ),
    },
    responses: answers(z.object({ text: z.string() })),
  }),
  parseText: createRoute({
    method: 'post',
    path: '/text/parse',
    summary: "Read one vhost's text into fields, with the findings it would have, by line",
    request: {
      body: body(
        z.object({
          text: z.string(),
          id: z.string().optional().describe('The stored vhost that it would replace.'),
        }),
      ),
    },
    responses: answers(z.object({ vhost: vhostFieldsSchema, findings: z.array(findingSchema) })),
  }),
}
