import { z } from 'zod'
import { findingSchema, untriedSchema } from './finding.ts'
import { impactSchema } from './impact.ts'
import { pinResultSchema } from './pin.ts'
import { differenceSchema } from './revision.ts'
import { replaySchema } from './traffic.ts'

/** What a write would do. */
export const reviewSchema = differenceSchema.extend({
  dryRun: z.literal(true),
  id: z.string().describe('Send it as `reviewed`, to apply just what this shows, and only once.'),
  /** The revision that it was tried on. */
  revision: z.number().int(),
  /** Those that would stand on what the write touches. */
  findings: z.array(findingSchema),
  added: z.array(findingSchema),
  resolved: z.array(findingSchema),
  impact: z.array(impactSchema),
  impactTruncated: z.boolean(),
  /** Null while no real request has been sampled. */
  replay: replaySchema.nullable(),
  /** Unless it is forced, these refuse the write. */
  brokenPins: z.array(pinResultSchema),
  untried: untriedSchema,
})
export type Review = z.infer<typeof reviewSchema>

/** A write that is stored and, if a server runs, live. */
export const appliedSchema = z.object({
  dryRun: z.literal(false),
  revision: z.number().int(),
  /** False if the config already was as asked, so that no revision was made. */
  changed: z.boolean(),
  /** The ids of the vhosts that it added. */
  created: z.array(z.string()),
})
export type Applied = z.infer<typeof appliedSchema>

export const outcomeSchema = z.discriminatedUnion('dryRun', [appliedSchema, reviewSchema])
export type Outcome = z.infer<typeof outcomeSchema>
