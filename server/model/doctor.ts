import { z } from 'zod'

const problemSchema = z.object({
  severity: z.enum(['error', 'warning']),
  /** The cause, and the way out. */
  message: z.string(),
})
export type Trouble = z.infer<typeof problemSchema>

const checkSchema = z.object({
  area: z.enum([
    'ports',
    'permissions',
    'roots',
    'upstreams',
    'certificates',
    'database',
    'backups',
  ]),
  /** What was looked at. */
  summary: z.string(),
  problems: z.array(problemSchema),
})
export type Check = z.infer<typeof checkSchema>

export const doctorReportSchema = z.object({
  running: z.boolean().describe('Whether a server runs on the data directory.'),
  ok: z.boolean().describe('False if any problem is an error.'),
  checks: z.array(checkSchema),
})
export type DoctorReport = z.infer<typeof doctorReportSchema>

export const error = (message: string): Trouble => ({ severity: 'error', message })
export const warning = (message: string): Trouble => ({ severity: 'warning', message })
