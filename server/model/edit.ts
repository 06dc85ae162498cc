import { z } from 'zod'
import { listenerSchema, mainServerSchema, vhostFieldsSchema } from './config.ts'

export const newVhostSchema = vhostFieldsSchema.partial().required({ addresses: true })

/** The revision that the author last saw. If the thing has changed since, the edit is stale. */
const baseRevision = z.number().int().optional()

/** One intention. A write is a list of edits, applied in order as one revision. */
export const editSchema = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('create'),
    /** Lets a later edit in the same list name the new vhost. */
    id: z
      .string()
      .regex(/^[\w-]{1,64}$/)
      .optional(),
    vhost: newVhostSchema,
    /** The id of the vhost to stand in front of. The default is last. */
    before: z.string().optional(),
  }),
  z.strictObject({
    kind: z.literal('update'),
    id: z.string(),
    patch: vhostFieldsSchema.partial(),
    baseRevision,
  }),
  z.strictObject({ kind: z.literal('delete'), id: z.string(), baseRevision }),
  /** With `before: null`, to the end. */
  z.strictObject({ kind: z.literal('move'), id: z.string(), before: z.string().nullable() }),
  z.strictObject({ kind: z.literal('main'), patch: mainServerSchema.partial(), baseRevision }),
  z.strictObject({ kind: z.literal('add-listener'), listener: listenerSchema }),
  z.strictObject({ kind: z.literal('remove-listener'), address: z.string() }),
])
export type Edit = z.infer<typeof editSchema>
