import { z } from 'zod'
import { vhostRefSchema } from './preview.ts'

/** A cell's trace is that of `{ip, port}` from its column, `host` from its row, and target `/`. */
export const matrixSchema = z.object({
  columns: z.array(z.object({ label: z.string(), ip: z.string(), port: z.number().int() })),
  totalColumns: z.number().int(),
  /** Every page ends with the rows for an unknown name and for no `Host`. */
  rows: z.array(
    z.object({
      kind: z.enum(['name', 'wildcard', 'unknown', 'no-host']),
      label: z.string(),
      host: z.string().nullable(),
      cells: z.array(
        z.object({
          /** Null for the main server. */
          vhost: vhostRefSchema.nullable(),
          by: z.enum(['name', 'server-path', 'primary', 'main-server']),
        }),
      ),
    }),
  ),
  /** The count of names and wildcards that match the search. */
  totalRows: z.number().int(),
})
export type Matrix = z.infer<typeof matrixSchema>

export const matrixQuerySchema = z.object({
  offset: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(500).default(50),
  columnOffset: z.coerce.number().int().min(0).default(0),
  columnLimit: z.coerce.number().int().min(1).max(100).default(12),
  /** Keeps the names that hold this text. */
  search: z.string().default(''),
})
export type MatrixQuery = z.infer<typeof matrixQuerySchema>
