import { brotliDecompressSync, gunzipSync } from 'node:zlib'
import type { RawResponse } from '../support/raw-http.ts'

const COMPARED =
  /^(x-.*|location|vary|www-authenticate|cache-control|set-cookie|content-(encoding|language|range|disposition)|etag|last-modified|accept-ranges)$/

const DECODERS = { gzip: gunzipSync, br: brotliDecompressSync }

function bodyOf({ bytes, headers }: RawResponse): string {
  const decode = DECODERS[headers['content-encoding']]
  try {
    return (decode ? decode(bytes) : bytes).toString('latin1')
  } catch {
    // A file may claim an encoding that it doesn't have.
    return bytes.toString('latin1')
  }
}

/** The names that a listing links to, without its links for sorting and for going up. */
function listedNames(page: string): string[] {
  const links = [...page.matchAll(/<a href="([^"?/][^"]*)"/g)]
  return links.map(([, href]) => href).sort()
}

/** What two servers must agree on. Pages that a server writes itself differ in looks alone. */
export function observe(response: RawResponse, method = 'GET') {
  const { status, headers } = response
  const compared = Object.fromEntries(
    Object.entries(headers).filter(([name]) => COMPARED.test(name)),
  )
  // Hostyard tells the client the size, as RFC 9110 asks. Apache doesn't.
  if (status === 416) delete compared['content-range']
  const boundary = /boundary=(\w+)/.exec(headers['content-type'] ?? '')?.[1]
  const plain = (text: string) => (boundary ? text.replaceAll(boundary, 'BOUNDARY') : text)
  const body = bodyOf(response)
  const ownPage = status >= 300 && !headers['last-modified']
  if (/<title>Index of /.test(body)) return { status, headers: compared, listed: listedNames(body) }
  return {
    status,
    headers: compared,
    type: ownPage || method === 'OPTIONS' ? null : plain(headers['content-type'] ?? ''),
    expires: 'expires' in headers,
    allow: headers.allow?.split(',').sort(),
    body: ownPage && /^<!DOCTYPE/.test(body) ? 'a built-in page' : plain(body),
  }
}
