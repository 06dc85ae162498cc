import { z } from 'zod'
import { canonicalIp } from './address.ts'
import { sourceSchema } from './source.ts'

const ipSchema = z
  .string()
  .refine((text) => canonicalIp(text) !== null, 'Must be an IP address, such as 127.0.0.1.')
  .overwrite((text) => canonicalIp(text) ?? text)

/** A host or target that the server would refuse is valid here, and previews as a 400. */
export const previewRequestSchema = z.object({
  ip: ipSchema,
  port: z.number().int().min(1).max(65535),
  /** Null means HTTP/1.0 with no `Host`. */
  host: z.string().max(20_000).nullable(),
  target: z.string().max(20_000),
  method: z.string().max(100).optional(),
  client: ipSchema.optional(),
  headers: z.record(z.string(), z.string()).optional(),
  scheme: z.enum(['http', 'https']).optional().describe('By default, what the address speaks.'),
  sni: z.string().max(255).nullable().optional().describe("By default, the host's name."),
  clientCertificate: z.boolean().optional().describe('Whether the client shows a trusted one.'),
})
export type PreviewRequest = z.infer<typeof previewRequestSchema>

export const stepSchema = z.object({
  phase: z.enum([
    'listener',
    'tls',
    'address',
    'name',
    'request',
    'rewrite',
    'map',
    'section',
    'access',
    'response',
    'result',
  ]),
  /** `won`: it matched or applied. `lost`: it was tried and didn't. `refused`: it ended the request. */
  outcome: z.enum(['won', 'lost', 'refused', 'note']),
  text: z.string(),
  source: sourceSchema.optional(),
  /** `$0` and on, of a pattern that matched. */
  captures: z.array(z.string()).optional(),
})
export type Step = z.infer<typeof stepSchema>

export const vhostRefSchema = z.object({
  id: z.string(),
  serverName: z.string().nullable(),
  label: z.string(),
})
export type VhostRef = z.infer<typeof vhostRefSchema>

/** What a request gets. Fields that don't apply are null. */
export const answerSchema = z.object({
  listening: z.boolean(),
  /** Null for the main server. */
  vhost: vhostRefSchema.nullable(),
  /** Null where nothing listens, where the handshake fails, and where an upstream decides. */
  status: z.number().int().nullable(),
  file: z.string().nullable(),
  location: z.string().nullable(),
  upstream: z.string().nullable(),
  /** Present if the answer comes over TLS. */
  https: z.literal(true).optional(),
})
export type Answer = z.infer<typeof answerSchema>

const tlsPreviewSchema = z.object({
  serverName: z.string().nullable(),
  /** What ALPN gives a browser. */
  protocol: z.string().nullable(),
  /** Null if none can be sent. `covers` is whether a browser takes it for the host. */
  certificate: z
    .object({
      file: z.string(),
      names: z.array(z.string()),
      notAfter: z.string(),
      covers: z.boolean(),
    })
    .nullable(),
})
export type TlsPreview = z.infer<typeof tlsPreviewSchema>

export const previewSchema = answerSchema.extend({
  tls: tlsPreviewSchema.nullable(),
  /** The address of the group that took the connection, or null if none matched. */
  address: z.string().nullable(),
  /** The response's headers, as name and value. */
  headers: z.array(z.tuple([z.string(), z.string()])),
  steps: z.array(stepSchema),
})
export type Preview = z.infer<typeof previewSchema>
