import { z } from 'zod'
import {
  listenerSchema,
  mainServerSchema,
  unsavedFieldsSchema,
  vhostFieldsSchema,
} from './config.ts'
import { lineEditSchema } from './line-edit.ts'

export const newVhostSchema = vhostFieldsSchema.partial().required({ addresses: true })

/** The revision that the author last saw. If the thing has changed since, the edit is stale. */
const baseRevision = z.number().int().optional()

const BASE =
  'What the patched fields held when the edit was begun. Only the lines that differ are changed.'

const lines = z
  .array(lineEditSchema)
  .max(100)
  .optional()
  .describe('Changes to single directives, made after the patch.')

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
    base: unsavedFieldsSchema.partial().optional().describe(BASE),
    lines,
    baseRevision,
  }),
  z.strictObject({ kind: z.literal('delete'), id: z.string(), baseRevision }),
  /** With `before: null`, to the end. */
  z.strictObject({ kind: z.literal('move'), id: z.string(), before: z.string().nullable() }),
  z.strictObject({
    kind: z.literal('main'),
    patch: mainServerSchema.partial(),
    base: unsavedFieldsSchema.partial().optional().describe(BASE),
    lines,
    baseRevision,
  }),
  z.strictObject({ kind: z.literal('add-listener'), listener: listenerSchema }),
  z.strictObject({ kind: z.literal('remove-listener'), address: z.string() }),
])
export type Edit = z.infer<typeof editSchema>

/** An edit that sets fields. */
export type Patching = Extract<Edit, { kind: 'update' | 'main' }>

export function isPatching(edit: Edit): edit is Patching {
  return edit.kind === 'update' || edit.kind === 'main'
}

/** The id of the vhost that an edit is about, or null for the main server. */
export function subjectOf(edit: Patching | Extract<Edit, { kind: 'delete' }>): string | null {
  return edit.kind === 'main' ? null : edit.id
}
