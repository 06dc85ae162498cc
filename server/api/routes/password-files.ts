import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { usingSitesSchema } from '../../model/file-change.ts'
import { answers, body, flag, json, list, noContent, problems } from './parts.ts'

const name = z
  .string()
  .regex(/^\w[\w.-]{0,99}$/, 'Must be letters, digits, dots and dashes, such as staff.')
const user = z
  .string()
  .max(100)
  .regex(/^[^\s\p{Cc}:#][^\p{Cc}:]*$/u, 'Must not hold a colon, or start with # or a space.')
// bcrypt reads no further than this.
const password = z
  .string()
  .min(1, 'Must not be empty.')
  .refine((text) => new TextEncoder().encode(text).length <= 72, 'Must not pass 72 bytes.')

const passwordFileSchema = z.object({
  name: z.string(),
  path: z.string().describe('What to give AuthUserFile.'),
  users: z.array(z.string()),
  sites: usingSitesSchema,
})

const query = z.object({ dryRun: flag.describe('Change nothing, and answer as the change would.') })

export const passwordFileRoutes = {
  listPasswordFiles: createRoute({
    method: 'get',
    path: '/password-files',
    summary: 'The htpasswd files that Hostyard keeps, and their users',
    responses: answers(list(passwordFileSchema)),
  }),
  createPasswordFile: createRoute({
    method: 'post',
    path: '/password-files',
    summary: 'Create a password file with its first user, unless the name is in use',
    request: { body: body(z.object({ name, user, password })) },
    responses: { 201: json(passwordFileSchema), ...problems },
  }),
  setPasswordUser: createRoute({
    method: 'put',
    path: '/password-files/{name}/users/{user}',
    summary: "Set a user's password, and create the file if it is new",
    request: { params: z.object({ name, user }), query, body: body(z.object({ password })) },
    responses: answers(passwordFileSchema),
  }),
  removePasswordUser: createRoute({
    method: 'delete',
    path: '/password-files/{name}/users/{user}',
    summary: 'Remove a user',
    request: { params: z.object({ name, user }), query },
    responses: answers(passwordFileSchema),
  }),
  deletePasswordFile: createRoute({
    method: 'delete',
    path: '/password-files/{name}',
    summary: 'Delete a password file',
    request: { params: z.object({ name }), query },
    responses: noContent,
  }),
}
