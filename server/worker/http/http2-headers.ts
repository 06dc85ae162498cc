import { validateHeaderName, validateHeaderValue } from 'node:http'
import type { OutgoingHttpHeaders } from 'node:http2'

/** HTTP/2 forbids these. */
const OF_THE_CONNECTION = new Set(
  'connection http2-settings keep-alive proxy-connection te transfer-encoding upgrade'.split(' '),
)

function pairsOf(headers: unknown): [string, unknown][] {
  if (Array.isArray(headers)) return headers as [string, unknown][]
  return typeof headers === 'object' && headers ? Object.entries(headers) : []
}

/** Turns HTTP/1's headers, as an object or a list of pairs, into HTTP/2's. `bytes` is their size as text. */
export function http2Headers(status: number, given: unknown) {
  const headers: OutgoingHttpHeaders = { __proto__: null as never, ':status': status }
  const cookies: string[] = []
  let bytes = 0
  for (const [written, one] of pairsOf(given)) {
    const [name, value] = [written.toLowerCase(), String(one)]
    if (OF_THE_CONNECTION.has(name)) continue
    validateHeaderName(name)
    validateHeaderValue(name, value)
    bytes += name.length + value.length + ': \r\n'.length
    const earlier = headers[name]
    if (name === 'set-cookie') cookies.push(value.trim())
    else headers[name] = (typeof earlier === 'string' ? `${earlier}, ${value}` : value).trim()
  }
  if (cookies.length > 0) headers['set-cookie'] = cookies
  return { headers, bytes }
}
