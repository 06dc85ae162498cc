import { z } from 'zod'
import { vhostSchema } from './config.ts'
import { roleSchema, servedSchema } from './routing-map.ts'

/** A stored vhost, with what follows from its place in the config. */
export const vhostViewSchema = vhostSchema.extend({
  /** The revision that last changed it. It is also its ETag. */
  revision: z.number().int(),
  label: z.string(),
  roles: z.array(z.object({ address: z.string(), role: roleSchema })),
  serves: z.array(servedSchema),
})
export type VhostView = z.infer<typeof vhostViewSchema>

export const vhostFilterSchema = z.object({
  /** Words that must all occur in the names, addresses, root, tags or note. */
  search: z.string().optional(),
  tag: z.string().optional(),
  address: z.string().optional(),
  enabled: z.stringbool().optional(),
})
export type VhostFilter = z.infer<typeof vhostFilterSchema>
