import { z } from 'zod'
import { checkSchema } from './check.ts'
import { editSchema } from './edit.ts'
import { previewRequestSchema } from './preview.ts'

/** What a template or a guide proposes. Its edits go through a draft like any others. */
export const planSchema = z.object({
  /** One line, fit to be the revision's message. */
  summary: z.string(),
  edits: z.array(editSchema),
  /** Folders that it serves. One that is missing or empty can be given a placeholder page. */
  folders: z.array(z.string()),
  /** Pages that it needs on the disk. */
  pages: z.array(z.object({ path: z.string(), html: z.string() })),
  /** Requests that show it working once it is applied. */
  requests: z.array(previewRequestSchema),
  /** Whether each request that it is for would reach the site that it is meant for. */
  checks: z.array(checkSchema),
})
export type Plan = z.infer<typeof planSchema>
