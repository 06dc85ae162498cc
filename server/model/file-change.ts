import { z } from 'zod'
import { tokenRefSchema } from './caller.ts'
import { vhostRefSchema } from './preview.ts'

export const usingSitesSchema = z
  .array(vhostRefSchema.nullable())
  .describe('The sites that use it. Null is the main server.')
export type UsingSites = z.infer<typeof usingSitesSchema>

/** A change to a password file or a certificate. It goes live at once, and no revision holds it. */
export const fileChangeSchema = z
  .object({
    id: z.number().int(),
    kind: z.enum(['password-file', 'certificate']),
    name: z.string().describe("The password file's name, or the certificate's id."),
    author: z.string(),
    token: tokenRefSchema,
    message: z.string(),
    createdAt: z.iso.datetime(),
  })
  .meta({ id: 'FileChange' })
export type FileChange = z.infer<typeof fileChangeSchema>

/** Such as "a.test, b.test and 3 more". */
export function sitesInWords(sites: UsingSites, most = 5): string {
  const labels = sites.slice(0, most).map((site) => site?.label ?? 'the main server')
  return labels.join(', ') + (sites.length > most ? ` and ${sites.length - most} more` : '')
}
