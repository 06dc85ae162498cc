import { z } from 'zod'
import { previewRequestSchema, vhostRefSchema } from './preview.ts'

const count = z.number().int()

const siteFilterSchema = z.object({
  vhostId: z.string().optional().describe('One vhost. With none, the whole server.'),
})

export const logFilterSchema = siteFilterSchema.extend({
  status: z
    .string()
    .regex(/^([1-5](\d\d|xx)|errors)$/, 'Must be like 404 or 5xx, or be "errors".')
    .optional(),
  search: z.string().max(500).optional().describe('Words that must all occur in the line.'),
  after: z.coerce.number().int().min(0).default(0).describe('Only lines with a greater id.'),
  limit: z.coerce.number().int().min(1).max(1000).default(100),
})
export type LogFilter = z.infer<typeof logFilterSchema>

/** What the client sent is escaped as in a log file, but in `request`. */
export const logLineSchema = z.object({
  id: count,
  time: z.string(),
  /** Null for the main server, and for a vhost that has been deleted. */
  vhost: vhostRefSchema.nullable(),
  client: z.string(),
  user: z.string().nullable(),
  method: z.string(),
  host: z.string().nullable(),
  target: z.string(),
  status: count,
  bytes: count,
  milliseconds: z.number(),
  referer: z.string().nullable(),
  userAgent: z.string().nullable(),
  /** Why it failed. */
  trouble: z.string().nullable(),
  /** Asks the same of a preview or a trace. */
  request: previewRequestSchema,
})
export type LogLine = z.infer<typeof logLineSchema>

export const liveLogSchema = z.object({
  /** `off` is `--no-access-log`, and `stopped` means that no server runs. */
  state: z.enum(['on', 'off', 'stopped']),
  /** The newest first. */
  items: z.array(logLineSchema),
  /** Whether requests came too fast in the last minute for all to be here. The files have all. */
  thinned: z.boolean(),
  /** The log files that can't be written, and why. */
  troubles: z.array(z.string()),
})
export type LiveLog = z.infer<typeof liveLogSchema>

export const trafficFilterSchema = siteFilterSchema.extend({
  range: z.enum(['hour', 'day']).default('hour'),
})
export type TrafficFilter = z.infer<typeof trafficFilterSchema>

export const trafficPointSchema = z.object({
  /** The start of its step. */
  time: z.string(),
  requests: count,
  /** With 1xx. */
  '2xx': count,
  '3xx': count,
  '4xx': count,
  '5xx': count,
  bytes: count,
  /** Estimates, in milliseconds. Null with no requests. */
  median: z.number().nullable(),
  p95: z.number().nullable(),
})
export type TrafficPoint = z.infer<typeof trafficPointSchema>

export const trafficSchema = z.object({
  /** When counting began, or null if no server runs. */
  since: z.string().nullable(),
  stepSeconds: count,
  points: z.array(trafficPointSchema),
})
export type Traffic = z.infer<typeof trafficSchema>

/** A host name that was asked for, and that no vhost has. */
export const unknownHostSchema = z.object({
  name: z.string(),
  ip: z.string(),
  port: count,
  /** The address that a vhost for it needs. */
  address: z.string(),
  /** Who answers it. Null for the main server. */
  primary: vhostRefSchema.nullable(),
  requests: count,
  lastSeen: z.string(),
})
export type UnknownHost = z.infer<typeof unknownHostSchema>

/** What a change does to the sample of recent real requests. */
export const replaySchema = z.object({
  sampled: count,
  changed: count,
  /** Whether some that the change may touch weren't tried, so that `changed` is a lower bound. */
  truncated: z.boolean(),
  /** How many those were. */
  untried: count,
  /** The most frequent first. */
  examples: z.array(z.object({ requests: count, message: z.string() })),
})
export type Replay = z.infer<typeof replaySchema>

export const readinessSchema = z.object({
  ready: z.boolean(),
  reasons: z.array(z.string()),
})
export type Readiness = z.infer<typeof readinessSchema>
