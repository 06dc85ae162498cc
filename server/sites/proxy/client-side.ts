import { PassThrough } from 'node:stream'
import type { Delivery } from '../delivery.ts'

/** The server gives up on a silent client connection a little after this. */
const USUAL_WAIT_MS = 300_000

/** Calls `left` when the client goes away, or the response ends. Returns how to stop watching. */
export function watchClient({ connection, response, request }: Delivery, left: () => void) {
  // An HTTP/1 client that closes its side can't be told from one that left, so both count.
  const socket = request.version === '2.0' ? null : connection.socket
  socket?.on('end', left)
  response.on('close', left)
  return () => {
    socket?.off('end', left)
    response.off('close', left)
  }
}

/** Keeps the client's connection open for as long as its upstream may take. */
export function allowWait({ response }: Delivery, timeout: number): void {
  if (timeout > USUAL_WAIT_MS) response.setTimeout(timeout + 30_000)
}

/**
 * A request's body for one attempt. Nothing is read from the client before `open`, so an attempt
 * that finds no connection leaves the whole body for the next.
 */
export class RequestBody extends PassThrough {
  constructor(private readonly delivery: Delivery) {
    super()
    // undici destroys a body that it gives up on, and the client's connection must outlive that.
    this.on('error', () => {})
  }

  open(): void {
    const { incoming, response, request } = this.delivery
    if (request.headers.expect !== undefined && request.version !== '1.0') response.writeContinue()
    incoming.pipe(this).on('close', () => incoming.unpipe(this).resume())
  }
}
