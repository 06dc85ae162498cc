import { z } from 'zod'
import { previewRequestSchema, vhostRefSchema } from './preview.ts'
import { sourceSchema } from './source.ts'

/** One thing that a vhost or the main server hands out. */
export const servedSchema = z.object({
  kind: z.enum(['folder', 'page', 'redirect', 'upstream', 'forward-proxy', 'refusal']),
  /** The URL path or pattern that leads to it. */
  path: z.string(),
  /** The folder, file, URL or status. Empty for a forward proxy. */
  target: z.string(),
  /** For an upstream, its server. For a balancer, its members. */
  servers: z.array(z.string()).optional(),
  source: sourceSchema,
})
export type Served = z.infer<typeof servedSchema>

/**
 * A vhost's part on one address.
 * - `ip-based`: alone on an IP, so it answers every name there.
 * - `default`: first on `*`, so it answers whatever nothing else claims.
 * - `primary`: first of several on an IP, so it answers unknown names there.
 * - `name-based`: it answers only its own names.
 */
export const roleSchema = z.enum(['ip-based', 'default', 'primary', 'name-based', 'disabled'])
export type Role = z.infer<typeof roleSchema>

export const mapVhostSchema = vhostRefSchema.extend({
  /** Its place in the group's match order, from 1. */
  order: z.number().int(),
  role: roleSchema,
  serverAliases: z.array(z.string()),
  serverPath: z.string().nullable(),
  serves: z.array(servedSchema),
  /** Why no request reaches it on this address, or null if one does. */
  unreachable: z.string().nullable(),
  /** A request that reaches it on this address. */
  request: previewRequestSchema.nullable(),
})
export type MapVhost = z.infer<typeof mapVhostSchema>

export const mapGroupSchema = z.object({
  address: z.string(),
  https: z.boolean(),
  /** Why no connection reaches this address, or null if one does. */
  unreachable: z.string().nullable(),
  /** The group is collapsed when `vhosts` holds fewer than this. */
  total: z.number().int(),
  vhosts: z.array(mapVhostSchema),
})
export type MapGroup = z.infer<typeof mapGroupSchema>

export const mapListenerSchema = z.object({
  address: z.string(),
  /** The wider listener that is opened in its place. Such a listener has no routes. */
  coveredBy: z.string().nullable(),
  /** The lines to draw from it, to the groups on this page and to the main server. */
  routes: z.array(
    z.object({
      /** Such as "192.0.2.1:80" or "any other IP on port 80". */
      label: z.string(),
      /** The group's address, or null for the main server. */
      group: z.string().nullable(),
    }),
  ),
})
export type MapListener = z.infer<typeof mapListenerSchema>

export const routingMapSchema = z.object({
  listeners: z.array(mapListenerSchema),
  /** One page of the groups, best address first. */
  groups: z.array(mapGroupSchema),
  totalGroups: z.number().int(),
  main: z.object({
    serverName: z.string().nullable(),
    serves: z.array(servedSchema),
    /** A request that falls to the main server, or null if none does. */
    request: previewRequestSchema.nullable(),
  }),
  /** The first of the vhosts that nothing reaches on any address, disabled ones last. */
  unreachable: z.array(vhostRefSchema.extend({ reason: z.string() })),
  totalUnreachable: z.number().int(),
})
export type RoutingMap = z.infer<typeof routingMapSchema>

export const mapQuerySchema = z.object({
  offset: z.coerce.number().int().min(0).default(0),
  limit: z.coerce.number().int().min(1).max(1000).default(50),
  perGroup: z.coerce.number().int().min(1).max(1000).default(8),
  /** The id of a vhost to show even if it lies beyond the page, such as one that a trace chose. */
  focus: z.string().optional(),
})
export type MapQuery = z.infer<typeof mapQuerySchema>

export const groupQuerySchema = mapQuerySchema
  .pick({ offset: true, limit: true })
  .extend({ address: z.string() })
export type GroupQuery = z.infer<typeof groupQuerySchema>
