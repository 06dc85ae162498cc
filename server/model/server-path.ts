import { z } from 'zod'
import { vhostAddressSchema } from './config.ts'
import { planSchema } from './plan.ts'
import { vhostRefSchema } from './preview.ts'

export const serverPathInputSchema = z.object({
  /** The name-based group. */
  address: vhostAddressSchema,
  /** By vhost id. A vhost that is left out keeps its `ServerPath` or gets one from its name. */
  prefixes: z.record(z.string(), z.string()).optional(),
  /** The page of links is kept in the config. With this, `pages` holds a copy for that folder. */
  folder: z.string().optional(),
})
export type ServerPathInput = z.infer<typeof serverPathInputSchema>

export const serverPathPlanSchema = planSchema.extend({
  sites: z.array(z.object({ vhost: vhostRefSchema, prefix: z.string() })),
  folder: z.string(),
})
export type ServerPathPlan = z.infer<typeof serverPathPlanSchema>
