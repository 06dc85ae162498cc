import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { checkSchema } from '../../model/check.ts'
import { candidateSchema } from '../../model/config-source.ts'
import { migrationInputSchema, migrationSchema } from '../../model/migration.ts'
import { planSchema } from '../../model/plan.ts'
import { serverPathInputSchema, serverPathPlanSchema } from '../../model/server-path.ts'
import { templateSchema, templateValuesSchema } from '../../model/template.ts'
import { lineSchema } from '../../model/text.ts'
import { answers, body, idParams, list } from './parts.ts'

const pageSchema = z.object({
  path: lineSchema.endsWith('.html', 'Must end in .html.'),
  html: z.string(),
})

export const guideRoutes = {
  listTemplates: createRoute({
    method: 'get',
    path: '/templates',
    summary: 'The templates, with defaults that suit this server',
    responses: answers(list(templateSchema)),
  }),
  planTemplate: createRoute({
    method: 'post',
    path: '/templates/{id}/plan',
    summary: 'The edits and folders of a filled-in template',
    request: { params: idParams, body: body(z.object({ values: templateValuesSchema })) },
    responses: answers(planSchema),
  }),
  planMigration: createRoute({
    method: 'post',
    path: '/guides/migration',
    summary: "How far a vhost's move to its own IP has come, and the next edits",
    request: { body: body(migrationInputSchema) },
    responses: answers(migrationSchema),
  }),
  planServerPaths: createRoute({
    method: 'post',
    path: '/guides/server-path',
    summary: 'The edits that let clients with no Host reach a name-based group',
    request: { body: body(serverPathInputSchema) },
    responses: answers(serverPathPlanSchema),
  }),
  checkEdit: createRoute({
    method: 'post',
    path: '/verify',
    summary: "Whether a site's names and its new rules get the requests that they are for",
    request: { body: body(candidateSchema.extend({ vhostId: z.string().nullable() })) },
    responses: answers(z.object({ checks: z.array(checkSchema) })),
  }),
  createFolders: createRoute({
    method: 'post',
    path: '/folders',
    summary: "Create a plan's or a fix's folders, with a placeholder page in each empty one",
    request: {
      body: body(z.object({ folders: z.array(lineSchema), pages: z.array(pageSchema).optional() })),
    },
    responses: answers(z.object({ written: z.array(z.string()) })),
  }),
}
