import { z } from 'zod'
import { editSchema } from './edit.ts'
import { lineSchema } from './text.ts'

export const dialectSchema = z.enum(['auto', '1.3', '2.2', '2.4'])

/** Apache text to read: exactly one of `text`, `files` and `path`. */
export const configSourceSchema = z
  .strictObject({
    text: z.string().optional(),
    /** Files as they were saved, in any encoding. */
    files: z
      .array(z.strictObject({ path: lineSchema.min(1), base64: z.base64() }))
      .min(1)
      .optional(),
    /** Which of `files` includes the others. */
    entry: z.string().optional(),
    /** A file on the server's disk. Only the command line may name one. */
    path: z.string().optional(),
    dialect: dialectSchema.optional(),
    /** Values for `${NAME}`. */
    variables: z.record(z.string(), lineSchema).optional(),
  })
  .refine(
    ({ text, files, path }) => [text, files, path].filter((one) => one !== undefined).length === 1,
    'Give exactly one of text, files and path.',
  )
export type ConfigSource = z.infer<typeof configSourceSchema>

/**
 * A config that isn't stored, to ask questions of: a whole `config` in place of the stored one, or
 * else the stored one with a draft's edits and then `edits`. With none, the stored config.
 */
export const candidateSchema = z.object({
  draftId: z.string().optional(),
  edits: z.array(editSchema).optional(),
  config: configSourceSchema.optional(),
})
export type Candidate = z.infer<typeof candidateSchema>
