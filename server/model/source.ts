import { z } from 'zod'

/** The place in the config behind a step, a finding or an error. */
export const sourceSchema = z.object({
  /** Null for the main server and the listeners. */
  vhostId: z.string().nullable(),
  field: z
    .enum(['listeners', 'addresses', 'serverName', 'serverAliases', 'serverPath', 'documentRoot'])
    .optional(),
  /** Indexes into the tree of directives or, with `field`, into that field's list. */
  path: z.array(z.number().int()).optional(),
  /** Set when the place is in a `.htaccess` file. */
  htaccess: z.object({ file: z.string(), line: z.number().int() }).optional(),
})
export type Source = z.infer<typeof sourceSchema>

export interface TextPosition {
  line: number
  file: string | null
}

/** Finds a place in a text: the imported files, or the export. */
export type SourceMap = (source: Source) => TextPosition | null
