import { z } from 'zod'
import { vhostRefSchema } from './preview.ts'

const count = z.number().int()

const cacheFiguresSchema = z.object({
  hits: count.describe('Requests answered with no upstream request of their own.'),
  revalidated: count.describe('Answered from the cache after the upstream had confirmed it.'),
  stale: count.describe('Answered from the cache because the upstream failed.'),
  misses: count,
  hitRate: z.number().nullable().describe('The share that were no misses. Null before the first.'),
  entries: count,
  bytes: count,
})
export type CacheFigures = z.infer<typeof cacheFiguresSchema>

const siteCacheSchema = cacheFiguresSchema.extend({
  /** Null for the main server. */
  vhost: vhostRefSchema.nullable(),
  folder: z.string(),
  limit: z.number().describe('In bytes.'),
  sharesLimit: z.boolean().describe('Whether the limit also covers the other sites in this root.'),
  trouble: z.string().nullable().describe("Why the cache can't be written."),
})
export type SiteCache = z.infer<typeof siteCacheSchema>

export const cacheReportSchema = cacheFiguresSchema.extend({
  items: z.array(siteCacheSchema),
  total: count,
})

export const purgeSchema = z.strictObject({
  vhostId: z.string().nullable().optional().describe('Null for the main server. By default, all.'),
  url: z
    .string()
    .refine(
      (url) => url.startsWith('/') || (/^https?:\/\//i.test(url) && URL.canParse(url)),
      'Must be a path such as /news, or a whole http or https URL.',
    )
    .optional()
    .describe('A URL, or a path on any host. By default, everything.'),
  prefix: z.boolean().optional().describe('Also every URL that starts with it.'),
})
export type Purge = z.infer<typeof purgeSchema>

export const purgedSchema = z.object({ entries: count, bytes: count })
export type Purged = z.infer<typeof purgedSchema>
