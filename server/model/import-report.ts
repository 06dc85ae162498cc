import { z } from 'zod'

const reportEntrySchema = z.object({
  /** The directive's name. */
  directive: z.string(),
  /** Empty for a directive that simply works. */
  message: z.string(),
  /** Null for something that the importer added. */
  line: z.number().int().nullable(),
  file: z.string().nullable(),
})
export type ReportEntry = z.infer<typeof reportEntrySchema>

const serverReportSchema = z.object({
  label: z.string(),
  works: z.array(reportEntrySchema),
  translated: z.array(reportEntrySchema),
  noEffect: z.array(reportEntrySchema),
  failsClosed: z.array(reportEntrySchema),
})
export type ServerReport = z.infer<typeof serverReportSchema>

/** What an import made of a config. */
export const importReportSchema = z.object({
  dialect: z.enum(['1.3', '2.2', '2.4']),
  /** One sentence on why it was read as that dialect. */
  dialectReason: z.string(),
  /** The files that were read, in order. */
  files: z.array(z.string()),
  /** The names of each `${NAME}` that has no value. Import again with values for them. */
  missingVariables: z.array(z.string()),
  main: serverReportSchema,
  vhosts: z.array(
    serverReportSchema.extend({
      /** The id in the imported config. */
      vhostId: z.string(),
      enabled: z.boolean(),
      line: z.number().int(),
      file: z.string().nullable(),
    }),
  ),
})
export type ImportReport = z.infer<typeof importReportSchema>
