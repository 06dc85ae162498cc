import { z } from 'zod'
import { vhostAddressSchema } from './config.ts'
import { editSchema } from './edit.ts'
import { answerSchema, previewRequestSchema, vhostRefSchema } from './preview.ts'

/** Ask again with the same input after each step: the stage is read from the config. */
export const migrationInputSchema = z.object({
  vhostId: z.string(),
  /** The address to leave. */
  from: vhostAddressSchema,
  /** The new IP. With no port, it keeps that of `from`. */
  to: z.string().max(100),
})
export type MigrationInput = z.infer<typeof migrationInputSchema>

export const migrationSchema = z.object({
  vhost: vhostRefSchema,
  from: z.string(),
  to: z.string(),
  /** `from` and `to`, then the site's other ports, which move with them. */
  moves: z.array(z.object({ vhost: vhostRefSchema, from: z.string(), to: z.string() })),
  /** Whether the site still lacks a new address, has the old ones too, or has only the new. */
  stage: z.enum(['old-only', 'both', 'new-only']),
  /** Adds the new addresses, and their listeners. Empty once that is done. */
  addEdits: z.array(editSchema),
  /** What each address answers now. */
  checks: z.array(
    z.object({
      address: z.string(),
      request: previewRequestSchema,
      answer: answerSchema,
      reachesVhost: z.boolean(),
      curl: z.string(),
    }),
  ),
  /** The records to point at the new IP. */
  dns: z.array(z.object({ name: z.string(), type: z.enum(['A', 'AAAA']), value: z.string() })),
  /** Removes the old addresses. Empty unless the stage is `both`. */
  retireEdits: z.array(editSchema),
  warnings: z.array(z.string()),
})
export type Migration = z.infer<typeof migrationSchema>
