import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { listenerSchema, mainServerSchema } from '../../model/config.ts'
import { listenerStatusSchema, statusSchema } from '../../model/status.ts'
import { answers, body, list, writeQuery, written } from './parts.ts'

const directiveInfoSchema = z.object({
  name: z.string(),
  module: z.string(),
  section: z.boolean(),
  contexts: z.array(z.enum(['server', 'vhost', 'directory', 'htaccess'])).readonly(),
  syntax: z.string(),
  help: z.string(),
  support: z.enum(['supported', 'ignored', 'closed']),
})

export const serverRoutes = {
  getStatus: createRoute({
    method: 'get',
    path: '/status',
    summary: "The live revision, the listeners' state and this machine's addresses",
    responses: answers(statusSchema.extend({ dataDir: z.string() })),
  }),
  getEvents: createRoute({
    method: 'get',
    path: '/events',
    summary: 'Server-sent messages of {topic, revision}, one on connecting and one for each change',
    responses: { 200: { description: 'A text/event-stream.' } },
  }),
  getMain: createRoute({
    method: 'get',
    path: '/main',
    summary: 'The main server',
    responses: answers(mainServerSchema.extend({ revision: z.number().int() })),
  }),
  updateMain: createRoute({
    method: 'patch',
    path: '/main',
    summary: "Change the main server's fields",
    request: { query: writeQuery, body: body(mainServerSchema.partial()) },
    responses: written,
  }),
  listListeners: createRoute({
    method: 'get',
    path: '/listeners',
    summary: 'The listeners and their live state',
    responses: answers(list(listenerStatusSchema)),
  }),
  addListener: createRoute({
    method: 'post',
    path: '/listeners',
    summary: 'Add a listener',
    request: { query: writeQuery, body: body(listenerSchema) },
    responses: written,
  }),
  removeListener: createRoute({
    method: 'delete',
    path: '/listeners/{address}',
    summary: 'Remove a listener',
    request: { params: z.object({ address: z.string() }), query: writeQuery },
    responses: written,
  }),
  listDirectives: createRoute({
    method: 'get',
    path: '/directives',
    summary: 'Every directive that Hostyard knows, with its help',
    responses: answers(list(directiveInfoSchema)),
  }),
}
