import { z } from 'zod'
import { vhostRefSchema } from './preview.ts'
import { sourceSchema } from './source.ts'

export const upstreamStatusSchema = z.object({
  url: z.string(),
  /** `unknown` until a request or a health check has reached it. */
  health: z.enum(['up', 'down', 'unknown']),
  /** The last failure, which may be over. */
  failure: z.object({ reason: z.string(), at: z.iso.datetime() }).nullable(),
  /** Counted since each worker started. */
  requests: z.number().int(),
  failures: z.number().int(),
  /** Requests and WebSockets in progress. */
  busy: z.number().int(),
  /** Null for an upstream that a rule makes up, or that the main server names. */
  source: sourceSchema.nullable(),
})
export type UpstreamStatus = z.infer<typeof upstreamStatusSchema>

export const memberStatusSchema = upstreamStatusSchema.extend({
  role: z.enum(['regular', 'standby', 'spare', 'disabled']),
  /** A drained member keeps its sticky sessions, and gets no other request. */
  drained: z.boolean(),
  weight: z.number(),
  /** Whether it has an active health check. */
  checked: z.boolean(),
})
export type MemberStatus = z.infer<typeof memberStatusSchema>

export const siteUpstreamsSchema = z.object({
  /** Null for the main server. */
  vhost: vhostRefSchema.nullable(),
  upstreams: z.array(upstreamStatusSchema),
  balancers: z.array(
    z.object({ name: z.string(), method: z.string(), members: z.array(memberStatusSchema) }),
  ),
})
export type SiteUpstreams = z.infer<typeof siteUpstreamsSchema>

export const drainSchema = z.strictObject({
  member: z.string().describe("The member's URL."),
  drained: z.boolean().default(true),
  vhostId: z.string().nullable().optional().describe('Null for the main server. By default, all.'),
  balancer: z.string().optional().describe('Such as balancer://app. By default, all.'),
})
export type Drain = z.infer<typeof drainSchema>
