import type { ServerResponse } from 'node:http'
import type { Writable } from 'node:stream'
import {
  brotliCompressSync,
  constants,
  createBrotliCompress,
  createGzip,
  gzipSync,
} from 'node:zlib'

export type Coding = 'gzip' | 'br'

/** Bodies up to this size are read and compressed in one go. Larger ones are streamed. */
export const SMALL_BODY = 128 * 1024

// mod_brotli's defaults. Node's own, quality 11, is a hundred times slower.
const BROTLI = {
  params: { [constants.BROTLI_PARAM_QUALITY]: 5, [constants.BROTLI_PARAM_LGWIN]: 18 },
}

export function compressed(body: Buffer, coding: Coding | null): Buffer {
  if (coding === null) return body
  return coding === 'gzip' ? gzipSync(body) : brotliCompressSync(body, BROTLI)
}

/**
 * Where to write a body so that it reaches the response in this coding. `at once` gives up some
 * compression so that no write waits for the next, as an event stream needs.
 */
export function bodyStream(
  response: ServerResponse,
  coding: Coding | null,
  pace: 'at once' | 'batched' = 'batched',
): Writable {
  if (coding === null) return response
  const atOnce = pace === 'at once'
  const compressor =
    coding === 'gzip'
      ? createGzip({ flush: atOnce ? constants.Z_SYNC_FLUSH : undefined })
      : createBrotliCompress({
          ...BROTLI,
          flush: atOnce ? constants.BROTLI_OPERATION_FLUSH : undefined,
        })
  compressor.on('error', () => response.destroy()).pipe(response)
  response.on('close', () => compressor.destroy())
  return compressor
}
