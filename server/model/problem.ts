import { z } from 'zod'
import { clashSchema } from './clash.ts'
import { conflictSchema } from './draft.ts'
import { pinResultSchema } from './pin.ts'
import { sourceSchema } from './source.ts'

export const inputFaultSchema = z.object({
  /** A dotted path into the request, such as `serverName` or `edits.0.patch.addresses.1`. */
  field: z.string().optional(),
  line: z.number().int().optional(),
  file: z.string().optional(),
  /** Set for a directive that Apache would refuse. */
  source: sourceSchema.optional(),
  message: z.string(),
})
export type InputFault = z.infer<typeof inputFaultSchema>

/** An error, as RFC 9457 shapes it. */
export const problemSchema = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.number().int(),
    code: z.enum([
      'invalid',
      'stale',
      'clash',
      'pin-broken',
      'listener-failed',
      'not-found',
      'unauthenticated',
      'forbidden',
      'too-large',
      'unsupported-type',
      'too-many-attempts',
      'code-needed',
      'last-admin',
      'breaks-sites',
      'disk-full',
      'database-damaged',
      'internal',
    ]),
    /** The whole story, fit to show. */
    detail: z.string(),
    errors: z.array(inputFaultSchema).optional(),
    pins: z.array(pinResultSchema).optional(),
    conflicts: z.array(conflictSchema).optional(),
    clashes: z.array(clashSchema).optional(),
  })
  .meta({ id: 'Problem' })
export type Problem = z.infer<typeof problemSchema>
