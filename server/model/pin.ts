import { z } from 'zod'
import { bracketed } from './address.ts'
import { answerSchema, previewRequestSchema } from './preview.ts'
import { lineSchema } from './text.ts'

/** A request, and the answer that it must keep. */
export const pinSchema = z.object({
  id: z.string(),
  name: lineSchema,
  request: previewRequestSchema,
  answer: answerSchema,
})
export type Pin = z.infer<typeof pinSchema>

export const pinResultSchema = z.object({
  pin: pinSchema,
  holds: z.boolean(),
  actual: answerSchema,
  message: z.string(),
})
export type PinResult = z.infer<typeof pinResultSchema>

/** A request in the words that name a pin which is given no name. */
export function pinnedUrl({ ip, port, host, target }: Pin['request'], longest = Infinity): string {
  const asked = host === null ? `${target} with no Host` : host + target
  return `${asked.slice(0, longest)} on ${bracketed(ip)}:${port}`
}
