import type { Role } from '../../server/model/role.ts'

/** The parts of OpenAPI 3.1 that the reference shows. */
export interface Schema {
  $ref?: string
  type?: string | string[]
  description?: string
  enum?: unknown[]
  default?: unknown
  properties?: Record<string, Schema>
  required?: string[]
  items?: Schema
  anyOf?: Schema[]
  oneOf?: Schema[]
  allOf?: Schema[]
}

export interface Payload {
  description?: string
  content?: Record<string, { schema?: Schema }>
}

interface Described {
  operationId: string
  summary?: string
  tags: string[]
  parameters?: { name: string; in: string; required?: boolean; schema: Schema }[]
  requestBody?: Payload
  responses: Record<string, Payload>
  'x-role': Role | 'anyone'
  'x-largest-body': number
}

export type Operation = Described & { method: string; path: string }

export interface ApiDocument {
  tags: { name: string }[]
  paths: Record<string, Record<string, Described>>
  components: { schemas?: Record<string, Schema> }
}

/** The operations that hold every word of the search, by heading. */
export function groupsOf({ tags, paths }: ApiDocument, search: string) {
  const words = search.toLowerCase().split(/\s+/)
  const found = Object.entries(paths)
    .flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, one]): Operation => {
        return { ...one, path, method: method.toUpperCase() }
      }),
    )
    .filter(({ method, path, summary, operationId, tags }) => {
      const text = [method, path, summary, operationId, ...tags].join(' ').toLowerCase()
      return words.every((word) => text.includes(word))
    })
  return tags
    .map(({ name }) => ({ name, operations: found.filter((one) => one.tags.includes(name)) }))
    .filter(({ operations }) => operations.length > 0)
}

export function curlLine(operation: Operation, origin: string): string {
  const { method, path, parameters = [], requestBody } = operation
  const query = parameters
    .filter((one) => one.in === 'query' && one.required)
    .map(({ name }) => `${name}=${name.toUpperCase()}`)
  const target = path.replace(/\{(\w+)\}/g, (_, name: string) => name.toUpperCase())
  const [type] = Object.keys(requestBody?.content ?? {})
  const file = type?.includes('json') ? 'body.json' : 'body.conf'
  return [
    method === 'GET' ? 'curl' : `curl -X ${method}`,
    `'${origin}${target}${query.length > 0 ? '?' : ''}${query.join('&')}'`,
    operation['x-role'] !== 'anyone' && '-H "Authorization: Bearer $TOKEN"',
    type && `-H 'Content-Type: ${type}' --data-binary @${file}`,
  ]
    .filter(Boolean)
    .join(' ')
}
