import { z } from 'zod'
import { answerSchema } from './preview.ts'

/** A request that a change makes the server answer differently. */
export const impactSchema = z.object({
  ip: z.string(),
  port: z.number().int(),
  host: z.string().nullable(),
  path: z.string(),
  /** Set if only a client from elsewhere sees the difference. */
  client: z.string().optional(),
  before: answerSchema,
  after: answerSchema,
  /** Whether it takes a request from a site that the change doesn't edit. These stand first. */
  sideEffect: z.boolean(),
  /** Such as "x.b.test on *:80: was shop.test, will be blog.test". */
  message: z.string(),
})
export type Impact = z.infer<typeof impactSchema>
