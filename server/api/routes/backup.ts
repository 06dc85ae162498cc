import { createRoute } from '@hono/zod-openapi'
import { problems } from './parts.ts'

const archive = { 'application/gzip': { schema: { type: 'string', format: 'binary' } } } as const

export const backupRoutes = {
  downloadBackup: createRoute({
    method: 'get',
    path: '/backup',
    summary: 'An archive of the database, the password files and the certificates with their keys',
    responses: { 200: { description: 'The backup.', content: archive }, ...problems },
  }),
}
