import { closeSync, close, read } from 'node:fs'
import { errorCode } from '../../model/error-code.ts'
import { cutShort, writeHead, type DecisionOf, type Delivery } from '../delivery.ts'
import { SMALL_BODY, bodyStream } from './compress.ts'
import { isTrouble, openFile, type FileTrouble } from './open-file.ts'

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

  const { fileCache } = delivery.worker
  const largest = isRepeated && !compress ? fileCache.largest : SMALL_BODY
  if (parts === null && info.size <= largest) {
    const body = fileCache.read(path, info, compress)
    if (!Buffer.isBuffer(body)) return body
    writeHead(response, status, headers)
    response.end(body)
    if (body.length > SMALL_BODY) fileCache.countUntilSent(response, body.length)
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

const CHUNK = 256 * 1024

/**
 * Sends a file's parts, and closes `fd` however that ends. A chunk is read only when the last has
 * left, so a download holds one buffer whatever the speed of the client.
 */
function streamFile(delivery: Delivery, decision: DecisionOf<'file'>, fd: number): void {
  const { path, info } = decision
  const parts = decision.parts ?? [{ start: 0, end: info.size - 1, before: '', after: '' }]
  const out = bodyStream(delivery.response, decision.compress)
  const longest = parts.reduce((most, { start, end }) => Math.max(most, end + 1 - start), 0)
  const buffer = Buffer.allocUnsafe(Math.min(CHUNK, longest))
  let reading = false
  let over = false

  // Closing under a read would let that read hit whatever file takes the number next.
  delivery.response.once('close', () => {
    over = true
    if (!reading) close(fd, () => {})
  })

  function startPart(index: number): void {
    const part = parts[index]
    if (!part) return void out.end()
    if (part.before) out.write(part.before, 'latin1')
    copy(part.start, part.end, () => {
      if (part.after) out.write(part.after, 'latin1')
      startPart(index + 1)
    })
  }

  function copy(position: number, end: number, done: () => void): void {
    if (over) return
    if (position > end) return done()
    reading = true
    read(fd, buffer, 0, Math.min(buffer.length, end + 1 - position), position, (error, count) => {
      reading = false
      if (over) return close(fd, () => {})
      if (error) return cutShort(delivery, `Can't read ${path}: ${errorCode(error)}.`)
      if (count === 0) return cutShort(delivery, `${path} shrank while it was being sent.`)
      out.write(buffer.subarray(0, count), (failed) => {
        if (!failed) copy(position + count, end, done)
      })
    })
  }

  startPart(0)
}
