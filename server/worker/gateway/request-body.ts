import { randomUUID } from 'node:crypto'
import { open, unlink, type FileHandle } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import type { Exchange } from '../../directives/exchange.ts'
import { bodyLimit, bodyTooLarge } from '../../directives/limits/sizes.ts'
import type { Delivery } from '../delivery.ts'
import { hasBody } from '../http/incoming.ts'
import { ScriptFailure } from './job.ts'

export interface RequestBody {
  stream: Readable | null
  /** Undefined if the client declared no body. */
  length: string | undefined
}

const MOST_IN_MEMORY = 128 * 1024

/** It has no name, so it can't outlive the process. */
async function temporaryFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `hostyard-body-${randomUUID()}`)
  const file = await open(path, 'wx+', 0o600)
  await unlink(path)
  return file
}

async function spool(incoming: Readable, exchange: Exchange): Promise<RequestBody> {
  const chunks: Buffer[] = []
  let file: FileHandle | undefined
  let length = 0
  const most = bodyLimit(exchange, 'here')
  try {
    for await (const chunk of incoming.iterator({ destroyOnReturn: false })) {
      chunks.push(chunk as Buffer)
      length += (chunk as Buffer).length
      if (length > most) throw new ScriptFailure(413, bodyTooLarge(exchange).reason)
      if (length <= MOST_IN_MEMORY) continue
      file ??= await temporaryFile()
      await file.appendFile(Buffer.concat(chunks.splice(0)))
    }
  } catch (error) {
    await file?.close()
    throw error
  }
  const stream = file?.createReadStream({ start: 0 }) ?? Readable.from(chunks)
  return { stream, length: String(length) }
}

/** A script is told the body's length first, so a body that declares none is read to its end here. */
export async function requestBody(delivery: Delivery, exchange: Exchange): Promise<RequestBody> {
  const { incoming, request, response, retries } = delivery
  // An earlier script or upstream has had the body.
  if (retries > 0) return { stream: null, length: undefined }
  const length = request.headers['content-length']
  // In HTTP/2, no header need announce a body.
  const unannounced = request.version === '2.0' && !['GET', 'HEAD'].includes(request.method)
  if (!unannounced && !hasBody(incoming)) return { stream: null, length }
  if (request.headers.expect !== undefined && request.version !== '1.0') response.writeContinue()
  return length === undefined ? spool(incoming, exchange) : { stream: incoming, length }
}

/** Drops what the script didn't read, so that the connection can take another request. */
export function releaseBody({ incoming }: Delivery, body: RequestBody | undefined): void {
  if (body?.stream !== incoming) body?.stream?.destroy()
  incoming.unpipe().resume()
}
