import { z } from 'zod'
import { answerSchema, previewRequestSchema } from './preview.ts'

/** How another server's answers differ from Hostyard's decisions. */
export const comparisonSchema = z.object({
  sent: z.number().int(),
  /** Probes that weren't sent, since they would be passed on to an upstream. */
  skipped: z.number().int(),
  /** Whether the limit left probes out. */
  truncated: z.boolean(),
  differences: z.array(
    z.object({
      request: previewRequestSchema,
      expected: answerSchema,
      /** The other server's. Null where it gave no answer. */
      status: z.number().int().nullable(),
      location: z.string().nullable(),
      message: z.string(),
    }),
  ),
})
export type Comparison = z.infer<typeof comparisonSchema>
