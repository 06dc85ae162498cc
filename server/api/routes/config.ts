import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { choicesSchema, clashSchema } from '../../model/clash.ts'
import { configSourceSchema, dialectSchema } from '../../model/config-source.ts'
import { mainServerSchema, unsavedFieldsSchema, vhostFieldsSchema } from '../../model/config.ts'
import { editSchema, newVhostSchema } from '../../model/edit.ts'
import { findingSchema, findingsSchema } from '../../model/finding.ts'
import { importReportSchema } from '../../model/import-report.ts'
import { appliedSchema, reviewSchema } from '../../model/review.ts'
import { answers, apacheText, body, messageSchema, problems, writeQuery, written } from './parts.ts'

const reported = { report: importReportSchema, findings: z.array(findingSchema) }
const imported = answers(
  z.discriminatedUnion('dryRun', [appliedSchema.extend(reported), reviewSchema.extend(reported)]),
)

const clashes = z.array(clashSchema).describe('While there are any, the result is only a stand-in.')
const editedExport = z.object({ text: z.string(), revision: z.int32().min(1) })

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
  mergeFields: createRoute({
    method: 'post',
    path: '/merge/fields',
    summary: 'Join two edits of one vhost, line by line. It stores nothing',
    request: {
      body: body(
        z.object({
          base: unsavedFieldsSchema,
          mine: unsavedFieldsSchema,
          theirs: unsavedFieldsSchema,
          text: z.string().optional().describe("My side as text that doesn't parse yet."),
          isMain: z.boolean().optional().describe("Whether they are the main server's fields."),
          choices: choicesSchema.optional(),
        }),
      ),
    },
    responses: answers(
      z.object({ fields: unsavedFieldsSchema, text: z.string().optional(), clashes }),
    ),
  }),
  mergeConfig: createRoute({
    method: 'post',
    path: '/merge/config',
    summary: "Join a revision's edited export with all that was stored since. It stores nothing",
    request: { body: body(editedExport.extend({ choices: choicesSchema.optional() })) },
    responses: answers(editedExport.extend({ clashes })),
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
    responses: answers(findingsSchema.extend({ vhost: vhostFieldsSchema })),
  }),
}
