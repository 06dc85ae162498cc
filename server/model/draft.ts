import { z } from 'zod'
import { tokenRefSchema } from './caller.ts'
import { clashSchema } from './clash.ts'
import { editSchema } from './edit.ts'

/** An edit of something that has changed since its author saw it. */
export const conflictSchema = z.object({
  /** The edit's index in its list. */
  edit: z.number().int(),
  /** Null for the main server. */
  vhostId: z.string().nullable(),
  /** The revision of the other change, or null if what the edit needs is gone. */
  revision: z.number().int().nullable(),
  message: z.string(),
  /** The lines that can't be joined. With none, a rebase loses nothing of either side. */
  clashes: z.array(clashSchema),
})
export type Conflict = z.infer<typeof conflictSchema>

/** Edits that are stored, to be applied later as one revision. */
export const draftSchema = z.object({
  id: z.string(),
  name: z.string(),
  author: z.string(),
  token: tokenRefSchema,
  edits: z.array(editSchema),
  updatedAt: z.iso.datetime(),
  /** While there are any, the draft can't be applied. */
  conflicts: z.array(conflictSchema),
})
export type Draft = z.infer<typeof draftSchema>
