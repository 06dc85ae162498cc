import { z } from 'zod'
import { tokenRefSchema } from './caller.ts'
import { ROLES } from './role.ts'
import { lineSchema } from './text.ts'

export const roleSchema = z.enum(ROLES)
export const nameSchema = lineSchema.trim().min(1, 'Must not be empty.').max(100)
export const passwordSchema = z.string().max(1000)
export const newPasswordSchema = passwordSchema.min(10, 'Must have at least 10 characters.')
const moment = z.iso.datetime()

export const userSchema = z.object({
  id: z.string(),
  name: z.string(),
  role: roleSchema,
  twoFactor: z.boolean(),
  createdAt: moment,
})
export type UserView = z.infer<typeof userSchema>

export const sessionSchema = z.object({
  id: z.string(),
  user: z.string(),
  ip: z.string(),
  userAgent: z.string(),
  /** Whether it is the session that asks. */
  current: z.boolean(),
  createdAt: moment,
  lastUsedAt: moment,
})
export type SessionView = z.infer<typeof sessionSchema>

export const tokenSchema = z.object({
  id: z.string(),
  name: z.string(),
  role: roleSchema,
  /** The user who made it. Null for the command line. */
  owner: z.string().nullable(),
  createdAt: moment,
  expiresAt: moment.nullable(),
  lastUsedAt: moment.nullable(),
})
export type TokenView = z.infer<typeof tokenSchema>

export const auditEntrySchema = z.object({
  id: z.number().int(),
  at: moment,
  actor: z.string(),
  token: tokenRefSchema,
  via: z.string(),
  ip: z.string().nullable(),
  /** The route's operation id, such as `updateVhost`. */
  action: z.string(),
  /** The method and path. */
  target: z.string(),
  detail: z.string(),
  refused: z.boolean(),
})
export type AuditEntry = z.infer<typeof auditEntrySchema>
