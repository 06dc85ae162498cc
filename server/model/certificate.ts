import { z } from 'zod'
import { certificateName, isCertifiable } from './certificate-names.ts'
import { toAsciiName } from './host-name.ts'
import { vhostRefSchema } from './preview.ts'

/** As many as Let's Encrypt puts on one certificate. */
export const MOST_NAMES = 100

const namesSchema = z
  .array(
    z
      .string()
      .trim()
      .max(300)
      .overwrite((text) => certificateName(toAsciiName(text)))
      .refine(isCertifiable, 'Must be a name such as www.example.com or *.example.com, or an IP.'),
  )
  .min(1, 'A certificate needs at least one name.')
  .max(MOST_NAMES, `A certificate holds at most ${MOST_NAMES} names.`)
  .overwrite((names) => [...new Set(names)])

export const pemSchema = z.string().max(256 * 1024, 'Must not pass 256 KiB.')

const followSchema = z
  .boolean()
  .describe('Whether its names follow those of the sites that use it.')
const challengeSchema = z
  .enum(['auto', 'dns-01'])
  .describe('auto proves a wildcard by DNS-01, and every other name by HTTP-01.')

export const uploadSchema = z.strictObject({
  certificate: pemSchema.describe('PEM. The chain may follow it.'),
  key: pemSchema.describe('PEM. No route gives it back.'),
  chain: pemSchema.optional(),
  passphrase: z.string().max(1024).optional().describe("The key's, if it is encrypted."),
})
export type Upload = z.infer<typeof uploadSchema>

export const newCertificateSchema = z.discriminatedUnion('source', [
  z.strictObject({
    source: z.literal('acme'),
    names: namesSchema,
    follow: followSchema.optional(),
    challenge: challengeSchema.optional(),
  }),
  z.strictObject({
    source: z.literal('local'),
    names: namesSchema,
    follow: followSchema.optional(),
  }),
  uploadSchema.extend({
    source: z.literal('upload'),
    names: namesSchema.optional().describe('Names that it must cover.'),
  }),
])
export type NewCertificate = z.infer<typeof newCertificateSchema>

export const certificatePlanSchema = z.strictObject({
  source: z.enum(['acme', 'local']),
  names: namesSchema,
  follow: followSchema.optional(),
  challenge: challengeSchema.optional(),
  siteNames: z
    .array(z.string().max(300))
    .optional()
    .describe(
      "Its site's names. One that the site has lost by the time it is applied is left out.",
    ),
})
export type CertificatePlan = z.infer<typeof certificatePlanSchema>

export const certificatePatchSchema = z
  .strictObject({ names: namesSchema, follow: followSchema, challenge: challengeSchema })
  .partial()
export type CertificatePatch = z.infer<typeof certificatePatchSchema>

const failureSchema = z.object({
  cause: z.enum([
    'resolves-elsewhere',
    'no-address',
    'port-closed',
    'port-blocked',
    'rate-limit',
    'caa',
    'name-refused',
    'dns-hook',
    'dns-record',
    'account',
    'authority-unreachable',
    'other',
  ]),
  message: z.string(),
  nextStep: z.string(),
  detail: z.string().nullable().describe("The authority's own words."),
})
export type OrderFailure = z.infer<typeof failureSchema>

const attemptSchema = z.object({ at: z.iso.datetime(), failure: failureSchema.nullable() })

/** The file, beside the certificates' folders, that is there once an authority is chosen. */
export const ACCOUNT_FILE = '_acme-account.json'

/** What Hostyard keeps about a certificate that it manages. Times are milliseconds since 1970. */
export const certificateRecordSchema = z.object({
  source: z.enum(['acme', 'local', 'upload']),
  /** The names that it is meant to have. */
  names: z.array(z.string()),
  follow: z.boolean(),
  challenge: challengeSchema,
  /** The names that its sites had when it last followed them. */
  siteNames: z.array(z.string()),
  /** What its file holds. */
  held: z.object({
    names: z.array(z.string()),
    notBefore: z.number(),
    notAfter: z.number(),
    standIn: z.boolean(),
  }),
  /** A renewal that someone asked for, and that hasn't succeeded yet. */
  asked: z.enum(['same-key', 'new-key']).nullable(),
  lastAttempt: attemptSchema.nullable(),
  /** In a row. */
  failures: z.number().int(),
  /** When the back-off ends. */
  retryAt: z.number(),
  /** Until when the authority has asked to be left alone. */
  retryAfter: z.number(),
  /** Set until a revision uses it, while its files hold only a placeholder. */
  plannedAt: z.number().optional(),
})
export type CertificateRecord = z.infer<typeof certificateRecordSchema>

export const certificateSchema = z
  .object({
    /** For the source `file`, the certificate's path. */
    id: z.string(),
    source: z
      .enum(['acme', 'local', 'upload', 'file'])
      .describe('A file is one that a vhost names, and that Hostyard only reads.'),
    state: z.enum([
      'valid',
      'expiring',
      'expired',
      'broken',
      'needs-authority',
      'pending',
      'failed',
      'mismatched',
      'planned',
    ]),
    names: z.array(z.string()),
    certificateFile: z.string().describe('What to give SSLCertificateFile.'),
    keyFile: z.string().describe('What to give SSLCertificateKeyFile.'),
    follow: followSchema,
    challenge: challengeSchema,
    standIn: z
      .boolean()
      .describe("Whether the local authority's serves until the first is issued."),
    issuer: z.string().nullable(),
    notBefore: z.iso.datetime().nullable(),
    notAfter: z.iso.datetime().nullable(),
    fingerprint: z.string().nullable().describe('SHA-256.'),
    trouble: z.string().nullable().describe("Why its files can't be served."),
    lastAttempt: attemptSchema.nullable(),
    nextAttempt: z.iso.datetime().nullable(),
    sites: z.array(vhostRefSchema.nullable()).describe('Null is the main server.'),
    uncovered: z.array(z.string()).describe("The names of its sites that it doesn't cover."),
    dashboard: z.boolean().describe('Whether the dashboard is served with it.'),
  })
  .meta({ id: 'Certificate' })
export type Certificate = z.infer<typeof certificateSchema>
