import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { lineSchema } from '../../model/text.ts'
import { answers, body, idParams, json, list, noContent, problems } from './parts.ts'

const nameSchema = lineSchema.trim().min(1, 'Must not be empty.').max(100)
const passwordSchema = z.string().max(1000)
const newPasswordSchema = passwordSchema.min(10, 'Must have at least 10 characters.')
const meSchema = z.object({ name: z.string(), via: z.enum(['session', 'token', 'local']) })
const tokenSchema = z.object({
  id: z.string(),
  name: z.string(),
  createdAt: z.iso.datetime(),
  lastUsedAt: z.iso.datetime().nullable(),
})

export const sessionRoutes = {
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
    summary: 'Sign in',
    request: { body: body(z.object({ name: nameSchema, password: passwordSchema })) },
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
  listTokens: createRoute({
    method: 'get',
    path: '/tokens',
    summary: 'List the API tokens',
    responses: answers(list(tokenSchema)),
  }),
  createToken: createRoute({
    method: 'post',
    path: '/tokens',
    summary: 'Make an API token, which is shown only this once',
    request: { body: body(z.object({ name: nameSchema })) },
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
