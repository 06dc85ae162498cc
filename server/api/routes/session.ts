import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import * as people from '../../model/people.ts'
import { answers, body, idParams, json, list, noContent, problems } from './parts.ts'
import { peopleRoutes } from './people.ts'
import { twoFactorRoutes } from './two-factor.ts'

const { nameSchema, newPasswordSchema, passwordSchema, roleSchema, tokenSchema } = people

const meSchema = z.object({
  name: z.string(),
  via: z.enum(['session', 'token', 'local']),
  role: roleSchema,
})

export const sessionRoutes = {
  ...peopleRoutes,
  ...twoFactorRoutes,
  getSetup: createRoute({
    method: 'get',
    path: '/setup',
    summary: 'Whether the first user has yet to be made',
    responses: answers(z.object({ needed: z.boolean() })),
  }),
  setUp: createRoute({
    method: 'post',
    path: '/setup',
    summary: "Make the first user with the setup link's token, and sign in",
    request: {
      body: body(z.object({ token: z.string(), name: nameSchema, password: newPasswordSchema })),
    },
    responses: { 201: json(meSchema), ...problems },
  }),
  signIn: createRoute({
    method: 'post',
    path: '/session',
    summary: 'Sign in. With two-factor sign-in on, it takes a code too',
    request: {
      body: body(
        z.object({ name: nameSchema, password: passwordSchema, code: z.string().optional() }),
      ),
    },
    responses: answers(meSchema),
  }),
  getSession: createRoute({
    method: 'get',
    path: '/session',
    summary: 'Who is signed in',
    responses: answers(meSchema),
  }),
  signOut: createRoute({
    method: 'delete',
    path: '/session',
    summary: 'Sign out',
    responses: noContent,
  }),
  changePassword: createRoute({
    method: 'put',
    path: '/session/password',
    summary: "Change one's password, which ends one's other sessions",
    request: { body: body(z.object({ current: passwordSchema, password: newPasswordSchema })) },
    responses: noContent,
  }),
  listSessions: createRoute({
    method: 'get',
    path: '/sessions',
    summary: "One's active sessions or, for an admin, everyone's",
    responses: answers(list(people.sessionSchema)),
  }),
  endSession: createRoute({
    method: 'delete',
    path: '/sessions/{id}',
    summary: 'End a session',
    request: { params: idParams },
    responses: noContent,
  }),
  listTokens: createRoute({
    method: 'get',
    path: '/tokens',
    summary: "One's API tokens or, for an admin, everyone's",
    responses: answers(list(tokenSchema)),
  }),
  createToken: createRoute({
    method: 'post',
    path: '/tokens',
    summary: 'Make an API token, which is shown only this once',
    request: {
      body: body(
        z.strictObject({
          name: nameSchema,
          role: roleSchema.optional().describe("At most the caller's, which is the default."),
          expiresAt: z.iso.datetime({ offset: true }).nullable().optional(),
        }),
      ),
    },
    responses: { 201: json(tokenSchema.extend({ token: z.string() })), ...problems },
  }),
  revokeToken: createRoute({
    method: 'delete',
    path: '/tokens/{id}',
    summary: 'Revoke an API token',
    request: { params: idParams },
    responses: noContent,
  }),
}
