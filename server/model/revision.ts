import { z } from 'zod'
import { tokenRefSchema } from './caller.ts'

export const revisionSchema = z.object({
  id: z.number().int(),
  author: z.string(),
  token: tokenRefSchema,
  message: z.string(),
  createdAt: z.iso.datetime(),
})
export type Revision = z.infer<typeof revisionSchema>

/** What became of a vhost, or of the main server with its listeners. */
export const partChangeSchema = z.object({
  /** Null for the main server and the listeners. */
  vhostId: z.string().nullable(),
  label: z.string(),
  kind: z.enum(['added', 'changed', 'moved', 'removed']),
})
export type PartChange = z.infer<typeof partChangeSchema>

export const differenceSchema = z.object({
  /** A unified diff of the export, with one file for each of `changes`. Empty if none. */
  diff: z.string(),
  changes: z.array(partChangeSchema),
})
export type Difference = z.infer<typeof differenceSchema>
