import { z } from 'zod'
import { planSchema } from './plan.ts'
import { vhostRefSchema } from './preview.ts'
import { lineSchema } from './text.ts'

const portSchema = z.number().int().min(1).max(65535)

const choicesSchema = z.object({
  port: portSchema,
  redirect: z.boolean().describe('Whether plain HTTP is redirected, and not served.'),
  publicPort: portSchema.nullable().describe('The port to redirect to, where a router maps one.'),
  hsts: z.boolean().describe('Whether browsers are told to use HTTPS alone, for a year.'),
  http2: z.boolean(),
})

/** The state of a site's HTTPS switch. It is a view of the site's addresses and directives. */
const httpsSchema = choicesSchema.extend({ certificateFile: z.string(), keyFile: z.string() })
export type Https = z.infer<typeof httpsSchema>

const certificateWishSchema = z.union([
  z.enum(['acme', 'local']).describe("One for the site's names, which is made unless it is there."),
  z.strictObject({ id: z.string() }).describe('One that Hostyard manages, such as an upload.'),
  z.strictObject({ certificateFile: lineSchema.min(1), keyFile: lineSchema.min(1).optional() }),
])

/** What is left out stays as it is, or takes its default when HTTPS is turned on. */
export const httpsWishSchema = z
  .strictObject({ ...choicesSchema.shape, certificate: certificateWishSchema })
  .partial()
  .extend({ enabled: z.boolean() })
export type HttpsWish = z.infer<typeof httpsWishSchema>

const mergeSchema = planSchema.omit({ checks: true }).extend({
  twin: vhostRefSchema,
  /** The id of the vhost that remains. */
  keptId: z.string(),
  /** What only the plain vhost has, and so is dropped. */
  dropped: z.array(z.string()),
})
export type Merge = z.infer<typeof mergeSchema>

export const httpsViewSchema = z.object({
  https: httpsSchema.nullable(),
  merge: mergeSchema.nullable().describe('Set if another vhost is this site on the other scheme.'),
})
