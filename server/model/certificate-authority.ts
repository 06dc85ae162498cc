import { z } from 'zod'
import { pemSchema } from './certificate.ts'
import { knownAuthorities } from './known-authorities.ts'

export { knownAuthorities }

export function authorityName(directoryUrl: string): string {
  const known = knownAuthorities.find((one) => one.directoryUrl === directoryUrl)
  return known?.name ?? new URL(directoryUrl).host
}

export const authorityChoiceSchema = z.strictObject({
  directoryUrl: z
    .url({ protocol: /^https?$/, error: 'Must be the URL of an ACME directory.' })
    .max(2000),
  acceptTerms: z.literal(true, "Nothing is ordered until you accept the authority's terms."),
  email: z.email('Must be an email address.').optional(),
  caCertificate: pemSchema.optional().describe("PEM: the root behind a private directory's HTTPS."),
  externalAccount: z
    .strictObject({
      keyId: z.string().trim().min(1, 'Must not be empty.').max(500),
      hmacKey: z
        .string()
        .trim()
        .regex(/^[\w+/-]{1,1000}=*$/, 'Must be the Base64 text that the authority gave you.'),
    })
    .optional(),
})
export type AuthorityChoice = z.infer<typeof authorityChoiceSchema>

const authoritySchema = z.object({
  name: z.string(),
  directoryUrl: z.string(),
  email: z.string().nullable(),
  caCertificate: z.string().nullable(),
  externalKeyId: z.string().nullable(),
  termsUrl: z.string().nullable(),
  acceptedAt: z.iso.datetime(),
  acceptedBy: z.string(),
})
export type Authority = z.infer<typeof authoritySchema>

export const authorityStatusSchema = z.object({
  authority: authoritySchema.nullable(),
  dnsHook: z.boolean().describe('Whether the server was started with --dns-hook.'),
})
export type AuthorityStatus = z.infer<typeof authorityStatusSchema>
