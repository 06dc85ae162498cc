import { createRoute } from '@hono/zod-openapi'
import { dailyBackupsSchema } from '../../model/backup.ts'
import { json, problems } from './parts.ts'

const archive = { 'application/gzip': { schema: { type: 'string', format: 'binary' } } } as const

export const backupRoutes = {
  downloadBackup: createRoute({
    method: 'get',
    path: '/backup',
    summary: 'An archive of the database, the password files and the certificates with their keys',
    responses: { 200: { description: 'The backup.', content: archive }, ...problems },
  }),
  listBackups: createRoute({
    method: 'get',
    path: '/backups',
    summary: 'The daily backups in the data directory, and why the last one failed if it did',
    responses: { 200: json(dailyBackupsSchema, 'The daily backups.'), ...problems },
  }),
}
