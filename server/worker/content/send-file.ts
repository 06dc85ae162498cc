import { closeSync } from 'node:fs'
import type { DecisionOf, Delivery } from '../delivery.ts'
import { SMALL_BODY } from './compress.ts'
import { isTrouble, openFile, type FileTrouble } from './open-file.ts'
import { LARGEST_HELD, smallFile } from './small-files.ts'
import { streamFile } from './stream-file.ts'
import { writeHead } from './write-head.ts'

/** A slow client keeps its whole body in memory, also once the cache has let go of that. */
const MOST_HELD = 64 * 1024 * 1024
let heldBytes = 0

function holdUntilSent(response: Delivery['response'], bytes: number): void {
  heldBytes += bytes
  response.once('close', () => (heldBytes -= bytes))
}

/** Starts to send a file. If there is trouble instead, nothing has been sent. */
export function sendFile(
  delivery: Delivery,
  decision: DecisionOf<'file'>,
  isRepeated = false,
): 'sent' | FileTrouble {
  const { response } = delivery
  const { status, headers, path, info, parts, compress } = decision
  if (delivery.request.method === 'HEAD' || parts?.length === 0) {
    writeHead(response, status, headers)
    response.end()
    return 'sent'
  }

  const largest = isRepeated && !compress && heldBytes < MOST_HELD ? LARGEST_HELD : SMALL_BODY
  if (parts === null && info.size <= largest) {
    const body = smallFile(path, info, compress)
    if (!Buffer.isBuffer(body)) return body
    writeHead(response, status, headers)
    response.end(body)
    if (body.length > SMALL_BODY) holdUntilSent(response, body.length)
    return 'sent'
  }

  const file = openFile(path, info)
  if (isTrouble(file)) return file
  try {
    writeHead(response, status, headers)
  } catch (error) {
    closeSync(file.fd)
    throw error
  }
  streamFile(delivery, decision, file.fd)
  return 'sent'
}
