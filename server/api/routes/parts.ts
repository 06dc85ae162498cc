import { z } from 'zod'
import { problemSchema } from '../../model/problem.ts'
import { outcomeSchema } from '../../model/review.ts'
import { lineSchema } from '../../model/text.ts'

export function json<Schema extends z.ZodType>(schema: Schema, description = 'Done.') {
  return { description, content: { 'application/json': { schema } } }
}

export function body<Schema extends z.ZodType>(schema: Schema) {
  return { required: true, content: { 'application/json': { schema } } }
}

export const apacheText = {
  description: 'Apache config text.',
  content: { 'text/plain': { schema: z.string() } },
}

export const problems = {
  '4XX': {
    description: 'Refused. Nothing was changed.',
    content: { 'application/problem+json': { schema: problemSchema } },
  },
}

/** The responses of a route that answers 200 with JSON. */
export function answers<Schema extends z.ZodType>(schema: Schema) {
  return { 200: json(schema), ...problems }
}

export const noContent = { 204: { description: 'Done.' }, ...problems }

export const idParams = z.object({ id: z.string() })

/** True when it is given with no value, as in `?force`. */
export const flag = z.stringbool({ truthy: ['true', '1', ''], falsy: ['false', '0'] }).optional()

export const messageSchema = lineSchema.trim().max(500)

export const writeQuery = z.object({
  dryRun: flag.describe('Change nothing, and answer with what would change.'),
  force: flag.describe('Write although it breaks pins, or imports a .htaccess file.'),
  updatePins: flag.describe('Write, and let the pins that it breaks keep their new answers.'),
  message: messageSchema.optional().describe("The revision's message."),
  reviewed: z
    .string()
    .regex(/^\d{1,9}-\w+$/, "Must be a review's id.")
    .optional()
    .describe(
      "A dry run's id. The write is refused if it would do anything else, and is made once.",
    ),
})
export type WriteQuery = z.infer<typeof writeQuery>

export const written = answers(outcomeSchema)

export const pageQuery = z.object({
  offset: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(1000).default(100),
})

export function list<Item extends z.ZodType>(item: Item) {
  return z.object({ items: z.array(item) })
}

export function page<Item extends z.ZodType>(item: Item) {
  return list(item).extend({ total: z.number().int() })
}
