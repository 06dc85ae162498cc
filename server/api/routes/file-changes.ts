import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { fileChangeSchema, usingSitesSchema } from '../../model/file-change.ts'
import { forceQuery } from './certificates.ts'
import { answers, noContent, page, pageQuery } from './parts.ts'

const filter = fileChangeSchema.pick({ kind: true, name: true }).partial()

export const fileChangeRoutes = {
  listFileChanges: createRoute({
    method: 'get',
    path: '/file-changes',
    summary: 'The changes to password files and certificates, the newest first',
    request: { query: pageQuery.extend(filter.shape) },
    responses: answers(page(z.object({ ...fileChangeSchema.shape, sites: usingSitesSchema }))),
  }),
  undoFileChange: createRoute({
    method: 'post',
    path: '/file-changes/{id}/undo',
    summary: 'Take one of those changes back, as a new one',
    request: { params: z.object({ id: z.coerce.number().int().min(0) }), query: forceQuery },
    responses: noContent,
  }),
}
