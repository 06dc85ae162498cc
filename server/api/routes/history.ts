import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { choicesTextSchema } from '../../model/clash.ts'
import { differenceSchema, revisionSchema } from '../../model/revision.ts'
import { answers, page, pageQuery, writeQuery, written } from './parts.ts'

const revisionNumber = z.coerce
  .number()
  .int()
  .min(0)
  .max(2 ** 31)
const params = z.object({ id: revisionNumber })
const ofVhost = { vhostId: z.string().optional().describe('Only what concerns this vhost.') }

export const historyRoutes = {
  listRevisions: createRoute({
    method: 'get',
    path: '/revisions',
    summary: 'One page of the revisions, the newest first',
    request: { query: pageQuery.extend(ofVhost) },
    responses: answers(page(revisionSchema)),
  }),
  getRevision: createRoute({
    method: 'get',
    path: '/revisions/{id}',
    summary: 'One revision, with its diff',
    request: { params, query: z.object(ofVhost) },
    responses: answers(revisionSchema.extend(differenceSchema.shape)),
  }),
  compareRevisions: createRoute({
    method: 'get',
    path: '/diff',
    summary: 'The diff from any revision to any other',
    request: { query: z.object({ from: revisionNumber, to: revisionNumber, ...ofVhost }) },
    responses: answers(differenceSchema),
  }),
  undoRevision: createRoute({
    method: 'post',
    path: '/revisions/{id}/undo',
    summary: 'Revert this revision alone, as a new revision that keeps later work',
    request: {
      params,
      query: writeQuery.extend({ ...ofVhost, choices: choicesTextSchema.optional() }),
    },
    responses: written,
  }),
  rollBack: createRoute({
    method: 'post',
    path: '/revisions/{id}/rollback',
    summary: 'Make the config what it was after this revision, as a new revision',
    request: { params, query: writeQuery.extend(ofVhost) },
    responses: written,
  }),
}
