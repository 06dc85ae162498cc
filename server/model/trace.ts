import { z } from 'zod'
import { previewRequestSchema, previewSchema } from './preview.ts'

/** A request as a person types it. With no `ip`, one that suits the name is chosen. */
export const urlRequestSchema = previewRequestSchema
  .pick({ ip: true, method: true, client: true, headers: true, sni: true, clientCertificate: true })
  .partial()
  .extend({ url: z.string().max(20_000), noHost: z.boolean().optional() })
export type UrlRequest = z.infer<typeof urlRequestSchema>

export const traceRequestSchema = z.union([urlRequestSchema, previewRequestSchema])
export type TraceRequest = z.infer<typeof traceRequestSchema>

export const hopSchema = z.object({
  url: z.string(),
  request: previewRequestSchema,
  preview: previewSchema,
  /** A command for a POSIX shell that sends the same request. */
  curl: z.string(),
})
export type Hop = z.infer<typeof hopSchema>

export const traceSchema = z.object({
  /** The request, then one more for each redirect that was followed. */
  hops: z.array(hopSchema),
  /** `redirected` is a redirect that wasn't followed, and `left` one to another server. */
  end: z.enum(['answered', 'redirected', 'left', 'loop', 'too-many']),
  message: z.string(),
})
export type Trace = z.infer<typeof traceSchema>

/** A real request to this server's own listener, beside its preview. */
export const liveCheckSchema = z.object({
  outcome: z.enum(['agrees', 'differs', 'not-sent']),
  message: z.string(),
  /** What came back. Null where nothing did. */
  status: z.number().int().nullable(),
  location: z.string().nullable(),
  headers: z.array(z.tuple([z.string(), z.string()])),
  differences: z.array(z.string()),
})
export type LiveCheck = z.infer<typeof liveCheckSchema>
