import { z } from 'zod'
import { editSchema } from './edit.ts'
import { previewRequestSchema } from './preview.ts'
import { sourceSchema } from './source.ts'

export const findingCodes = [
  'name-shadowed',
  'address-outranks',
  'default-shadowed',
  'name-virtual-host-missing',
  'no-listener',
  'duplicate-listener',
  'listener-failed',
  'address-not-local',
  'hostname-address',
  'wildcard-server-name',
  'name-unusable',
  'inherited-name',
  'primary-catches-all',
  'server-path-shadowed',
  'redirect-loop',
  'redirect-loop-behind-proxy',
  'slash-mismatch',
  'rule-shadowed',
  'open-proxy',
  'upstream-unusable',
  'tls-mismatch',
  'root-missing',
  'root-denied',
  'htaccess-ignored',
  'log-folder-missing',
  'log-format-unknown',
  'limit-unusable',
  'php-not-run',
  'wrong-context',
  'mixed-options',
  'include-missing',
  'undefined-variable',
  'unsupported-directive',
  'certificate',
] as const

export const fixSchema = z.object({
  label: z.string(),
  edits: z.array(editSchema),
  /** Folders to create, for a fix that lies on the disk and not in the config. */
  folders: z.array(z.string()).optional(),
})
export type Fix = z.infer<typeof fixSchema>

export const findingSchema = z.object({
  code: z.enum(findingCodes),
  severity: z.enum(['error', 'warning', 'info']),
  message: z.string(),
  source: sourceSchema,
  /** In the checked file or, for the stored config, in the export. Null if no text was at hand. */
  line: z.number().int().nullable(),
  file: z.string().nullable(),
  /** A request that shows the problem in the preview. */
  request: previewRequestSchema.optional(),
  fix: fixSchema.optional(),
})
export type Finding = z.infer<typeof findingSchema>

export const untriedSchema = z
  .array(z.string())
  .describe('What there was no time to try, a sentence each. Empty if all was tried.')

export const findingsSchema = z.object({ findings: z.array(findingSchema), untried: untriedSchema })
export type Findings = z.infer<typeof findingsSchema>

const GRAVITY = { error: 0, warning: 1, info: 2 }

export const gravestFirst = (a: Finding, b: Finding) => GRAVITY[a.severity] - GRAVITY[b.severity]
