import { closeSync } from 'node:fs'
import type { DecisionOf, Delivery } from '../delivery.ts'
import { SMALL_BODY } from './compress.ts'
import { isTrouble, openFile, type FileTrouble } from './open-file.ts'
import { smallFile } from './small-files.ts'
import { streamFile } from './stream-file.ts'
import { writeHead } from './write-head.ts'

/** Starts to send a file. If there is trouble instead, nothing has been sent. */
export function sendFile(delivery: Delivery, decision: DecisionOf<'file'>): 'sent' | FileTrouble {
  const { response } = delivery
  const { status, headers, path, info, parts, compress } = decision
  if (delivery.request.method === 'HEAD' || parts?.length === 0) {
    writeHead(response, status, headers)
    response.end()
    return 'sent'
  }

  if (parts === null && info.size <= SMALL_BODY) {
    const body = smallFile(path, info, compress)
    if (!Buffer.isBuffer(body)) return body
    writeHead(response, status, headers)
    response.end(body)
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
