import { z } from 'zod'
import type { Directive } from './directive.ts'
import { commentSchema, lineSchema } from './text.ts'

export const directiveSchema: z.ZodType<Directive> = z
  .strictObject({
    name: z.string().regex(/^(?:#|[^\s\p{Cc}<>"'#\\]+)$/u, 'Must be one word, such as Alias.'),
    args: z.array(lineSchema).default([]),
    get children() {
      return z.array(directiveSchema).optional()
    },
    comment: commentSchema.optional(),
  })
  .meta({ id: 'Directive' })

export const unsavedDirectiveSchema: z.ZodType<Directive, Directive> = z
  .strictObject({
    name: z.string(),
    args: z.array(z.string()),
    get children() {
      return z.array(unsavedDirectiveSchema).optional()
    },
    comment: z.string().optional(),
  })
  .meta({ id: 'UnsavedDirective' })
