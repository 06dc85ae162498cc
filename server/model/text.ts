import { z } from 'zod'

/** One line of text. With no line break, it can't add a line to the export, a header or a log. */
export const lineSchema = z
  .string()
  .regex(/^(?:\t|[^\p{Cc}\u2028\u2029])*$/u, 'Must not hold a line break or a control character.')

/** The text of one or more comment lines, each without its `#`. */
export const commentSchema = z
  .string()
  .regex(/^(?:[\t\n]|[^\p{Cc}\u2028\u2029])*$/u, 'Must not hold a control character.')
