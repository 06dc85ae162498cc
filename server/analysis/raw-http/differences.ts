import { createHash } from 'node:crypto'
import type { Files } from '../../directives/files.ts'
import type { Preview, PreviewRequest } from '../../model/preview.ts'
import { MAX_BODY_BYTES } from './connection.ts'
import { headerOf, type WireResponse } from './message.ts'

/** How a real response departs from a decision, in status, `Location` and the file sent. */
export function differencesFrom(
  expected: Preview,
  request: PreviewRequest,
  response: WireResponse,
  files: Files,
): string[] {
  if (expected.upstream !== null) return []
  if (expected.status === null)
    return [`the handshake succeeds, and the status is ${response.status}`]
  if (response.status !== expected.status) {
    return [`the status is ${response.status}, not ${expected.status}`]
  }
  const location = headerOf(response, 'location')
  const expectedLocation = expected.location ?? headerOf(expected, 'location')
  if (location !== expectedLocation) {
    return [`Location is ${location ?? 'missing'}, not ${expectedLocation ?? 'missing'}`]
  }
  const wholeFile = ![206, 304].includes(response.status) && !headerOf(response, 'content-encoding')
  if (expected.file === null || !wholeFile) return []
  const body = request.method === 'HEAD' ? null : response.body
  return isFile(expected.file, body, headerOf(response, 'content-length'), files)
    ? []
    : [`the body isn't the content of ${expected.file}`]
}

function isFile(path: string, body: Buffer | null, length: string | null, files: Files): boolean {
  const info = files.stat(path)
  if (typeof info === 'string') return false
  if (!body) return length === null || Number(length) === info.size
  if (body.length !== info.size || info.size > MAX_BODY_BYTES) return body.length === info.size
  const content = files.load(path, digest)
  return typeof content !== 'string' && content.value === digest(body)
}

function digest(bytes: Buffer): string {
  return createHash('sha256').update(bytes).digest('hex')
}
