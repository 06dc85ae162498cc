import { z } from 'zod'
import { previewRequestSchema } from './preview.ts'
import { sourceSchema } from './source.ts'

/** The request that a site or a rule is there for, put to the engine. */
export const checkSchema = z.object({
  outcome: z.enum(['works', 'fails', 'untried']),
  /** Says who answers, and with what. */
  message: z.string(),
  /** Null if no request could be made for it. */
  request: previewRequestSchema.nullable(),
  /** The directive that it is about. Absent for a whole site. */
  source: sourceSchema.optional(),
})
export type Check = z.infer<typeof checkSchema>
