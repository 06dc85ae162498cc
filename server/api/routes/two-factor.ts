import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { passwordSchema } from '../../model/people.ts'
import { answers, body, noContent } from './parts.ts'

const withPassword = { body: body(z.object({ current: passwordSchema })) }
const recoveryCodes = answers(z.object({ codes: z.array(z.string()) }))

export const twoFactorRoutes = {
  getTwoFactor: createRoute({
    method: 'get',
    path: '/two-factor',
    summary: 'Whether signing in takes a code, and how many recovery codes are left',
    responses: answers(z.object({ enabled: z.boolean(), recoveryCodes: z.number().int() })),
  }),
  startTwoFactor: createRoute({
    method: 'post',
    path: '/two-factor/start',
    summary: 'Make a TOTP secret for an authenticator app',
    request: withPassword,
    responses: answers(z.object({ secret: z.string(), uri: z.string() })),
  }),
  confirmTwoFactor: createRoute({
    method: 'post',
    path: '/two-factor/confirm',
    summary: 'Turn two-factor sign-in on with a first code, and get the recovery codes',
    request: { body: body(z.object({ code: z.string() })) },
    responses: recoveryCodes,
  }),
  renewRecoveryCodes: createRoute({
    method: 'post',
    path: '/two-factor/recovery-codes',
    summary: 'Replace the recovery codes',
    request: withPassword,
    responses: recoveryCodes,
  }),
  stopTwoFactor: createRoute({
    method: 'post',
    path: '/two-factor/stop',
    summary: 'Turn two-factor sign-in off',
    request: withPassword,
    responses: noContent,
  }),
}
