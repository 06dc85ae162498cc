import { z } from 'zod'
import { formatAddress, parseListenAddress, parseVhostAddress, type Address } from './address.ts'
import { directiveSchema, unsavedDirectiveSchema } from './directive-schema.ts'
import { toAsciiName } from './host-name.ts'
import { commentSchema, lineSchema } from './text.ts'

function addressSchema(parse: (text: string) => Address | null, examples: string) {
  return lineSchema
    .trim()
    .refine((text) => parse(text) !== null, `Must be an address such as ${examples}.`)
    .overwrite((text) => {
      const address = parse(text)
      return address ? formatAddress(address) : text
    })
}

export const vhostAddressSchema = addressSchema(parseVhostAddress, '*:80, 192.0.2.1:* or [::1]:80')

export const listenerSchema = z.strictObject({
  address: addressSchema(parseListenAddress, '*:80, 192.0.2.1:80 or [::1]:80'),
  /** The second argument of `Listen`. */
  protocol: z.string().regex(/^\w+$/, 'Must be one word, such as https.').optional(),
  comment: commentSchema.optional(),
})
export type Listener = z.infer<typeof listenerSchema>

const hostNameSchema = lineSchema
  .trim()
  .max(300)
  .regex(/^[^\s"'<>\\]+$/, 'Must be one host name, such as www.example.com.')
  .overwrite(toAsciiName)

/** Comments that stood above `<VirtualHost>`, or above a directive that became a field. */
const fieldCommentsSchema = z.partialRecord(
  z.enum(['addresses', 'serverName', 'serverAliases', 'serverPath', 'documentRoot']),
  commentSchema,
)

export const mainServerSchema = z.strictObject({
  /** As `ServerName` takes it: it may carry a scheme and a port. */
  serverName: hostNameSchema.nullable(),
  documentRoot: lineSchema.min(1).nullable(),
  directives: z.array(directiveSchema),
  comments: fieldCommentsSchema,
})
export type MainServer = z.infer<typeof mainServerSchema>

/** What a person can set on a vhost. */
export const vhostFieldsSchema = mainServerSchema.extend({
  enabled: z.boolean(),
  addresses: z
    .array(vhostAddressSchema)
    .min(1, 'A vhost needs at least one address.')
    .overwrite((addresses) => [...new Set(addresses)]),
  /** Host names that stood where an address belongs. `address` is null if one didn't resolve. */
  addressNames: z.array(
    z.strictObject({ name: hostNameSchema, address: vhostAddressSchema.nullable() }),
  ),
  serverAliases: z.array(hostNameSchema),
  serverPath: lineSchema.min(1).nullable(),
  tags: z.array(lineSchema.trim().min(1).max(64)),
  note: lineSchema.trim(),
})
export type VhostFields = z.infer<typeof vhostFieldsSchema>

/** The same fields while they are being typed: of the right shape, but not yet valid. */
export const unsavedFieldsSchema: z.ZodObject<{
  [Name in keyof VhostFields]: z.ZodType<VhostFields[Name], VhostFields[Name]>
}> = z.strictObject({
  serverName: z.string().nullable(),
  documentRoot: z.string().nullable(),
  directives: z.array(unsavedDirectiveSchema),
  comments: z.record(z.string(), z.string()),
  enabled: z.boolean(),
  addresses: z.array(z.string()),
  addressNames: z.array(z.object({ name: z.string(), address: z.string().nullable() })),
  serverAliases: z.array(z.string()),
  serverPath: z.string().nullable(),
  tags: z.array(z.string()),
  note: z.string(),
})

export const vhostSchema = vhostFieldsSchema.extend({
  id: z.string(),
  /** Sorts vhosts into config order. It may be a fraction, so that a move changes one vhost. */
  position: z.number(),
})
export type Vhost = z.infer<typeof vhostSchema>

/** Treat a config and its parts as immutable: caches are keyed by their identity. */
export interface Config {
  listeners: Listener[]
  main: MainServer
  /** In config order. */
  vhosts: Vhost[]
}

/** What differs between two configs. This is what is stored, checked and sent to the workers. */
export interface ConfigChange {
  listeners?: Listener[]
  main?: MainServer
  /** Vhosts that are new, edited or moved. */
  put: Vhost[]
  /** Ids of deleted vhosts. */
  remove: string[]
}

export function configAfter(
  config: Config,
  { listeners, main, put, remove }: ConfigChange,
): Config {
  const replaced = new Set([...remove, ...put.map(({ id }) => id)])
  const vhosts = [...config.vhosts.filter(({ id }) => !replaced.has(id)), ...put]
  return {
    listeners: listeners ?? config.listeners,
    main: main ?? config.main,
    vhosts: vhosts.sort((a, b) => a.position - b.position),
  }
}
