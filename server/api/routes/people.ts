import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import * as people from '../../model/people.ts'
import { lineSchema } from '../../model/text.ts'
import { answers, body, idParams, json, list, noContent } from './parts.ts'
import { page, pageQuery, problems } from './parts.ts'

const { roleSchema, userSchema } = people
const password = people.newPasswordSchema.optional().describe('By default, one is made up.')
const withPassword = userSchema.extend({
  password: z.string().nullable().describe('The one that was made up, shown only this once.'),
})
const foldersSchema = z.object({ folders: z.array(lineSchema.max(4096)).max(1000) })

export const peopleRoutes = {
  listUsers: createRoute({
    method: 'get',
    path: '/users',
    summary: 'List the users',
    responses: answers(list(userSchema)),
  }),
  addUser: createRoute({
    method: 'post',
    path: '/users',
    summary: 'Add a user, by default a viewer',
    request: {
      body: body(
        z.strictObject({ name: people.nameSchema, role: roleSchema.optional(), password }),
      ),
    },
    responses: { 201: json(withPassword), ...problems },
  }),
  changeRole: createRoute({
    method: 'patch',
    path: '/users/{id}',
    summary: "Change a user's role",
    request: { params: idParams, body: body(z.strictObject({ role: roleSchema })) },
    responses: answers(userSchema),
  }),
  resetUser: createRoute({
    method: 'post',
    path: '/users/{id}/reset',
    summary: "Set a new password, turn two-factor sign-in off, and end the user's sessions",
    request: { params: idParams, body: body(z.strictObject({ password })) },
    responses: answers(withPassword),
  }),
  removeUser: createRoute({
    method: 'delete',
    path: '/users/{id}',
    summary: 'Remove a user, with their sessions and tokens',
    request: { params: idParams },
    responses: noContent,
  }),
  getEditorFolders: createRoute({
    method: 'get',
    path: '/editor-folders',
    summary: 'The folders in which editors may name files',
    responses: answers(foldersSchema),
  }),
  setEditorFolders: createRoute({
    method: 'put',
    path: '/editor-folders',
    summary: "Replace the editors' folders",
    request: { body: body(foldersSchema) },
    responses: answers(foldersSchema),
  }),
  listAudit: createRoute({
    method: 'get',
    path: '/audit',
    summary: 'One page of the audit log, the newest first',
    request: { query: pageQuery.extend({ search: z.string().max(200).optional() }) },
    responses: answers(page(people.auditEntrySchema)),
  }),
}
