import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { choicesTextSchema } from '../../model/clash.ts'
import { draftSchema } from '../../model/draft.ts'
import { editSchema } from '../../model/edit.ts'
import { answers, body, idParams, json, list, messageSchema, noContent } from './parts.ts'
import { problems, writeQuery, written } from './parts.ts'

const edits = z.array(editSchema)
const join = z
  .boolean()
  .optional()
  .describe('Set where the edits were made without seeing the draft, to merge them with its own.')
const draftFields = z.object({ name: messageSchema, edits }).partial()

export const draftRoutes = {
  listDrafts: createRoute({
    method: 'get',
    path: '/drafts',
    summary: 'The drafts, the last edited first',
    responses: answers(list(draftSchema)),
  }),
  createDraft: createRoute({
    method: 'post',
    path: '/drafts',
    summary: 'Start a draft',
    request: { body: body(draftFields) },
    responses: { 201: json(draftSchema), ...problems },
  }),
  getDraft: createRoute({
    method: 'get',
    path: '/drafts/{id}',
    summary: 'One draft, with its conflicts',
    request: { params: idParams },
    responses: answers(draftSchema),
  }),
  updateDraft: createRoute({
    method: 'patch',
    path: '/drafts/{id}',
    summary: "Replace a draft's name or its edits",
    request: { params: idParams, body: body(draftFields) },
    responses: answers(draftSchema),
  }),
  addToDraft: createRoute({
    method: 'post',
    path: '/drafts/{id}/edits',
    summary: 'Add edits to the end of a draft',
    request: { params: idParams, body: body(z.object({ edits, join })) },
    responses: answers(draftSchema),
  }),
  removeFromDraft: createRoute({
    method: 'post',
    path: '/drafts/{id}/remove',
    summary: 'Take these edits out of a draft, and discard it if they were its last',
    request: { params: idParams, body: body(z.object({ edits })) },
    responses: noContent,
  }),
  rebaseDraft: createRoute({
    method: 'post',
    path: '/drafts/{id}/rebase',
    summary: "Settle a draft's conflicts by merging. Without choices, the draft wins each clash",
    request: { params: idParams, query: z.object({ choices: choicesTextSchema.optional() }) },
    responses: answers(draftSchema),
  }),
  applyDraft: createRoute({
    method: 'post',
    path: '/drafts/{id}/apply',
    summary: 'Apply a draft as one revision, and delete it',
    request: { params: idParams, query: writeQuery },
    responses: written,
  }),
  discardDraft: createRoute({
    method: 'delete',
    path: '/drafts/{id}',
    summary: 'Discard a draft',
    request: { params: idParams },
    responses: noContent,
  }),
}
