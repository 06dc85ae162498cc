import { Transform, type TransformCallback } from 'node:stream'
import type { Delivery } from '../delivery.ts'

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

/**
 * A request's body for one attempt. Nothing is read from the client before `open`, so an attempt
 * that finds no connection leaves the whole body for the next.
 */
export class RequestBody extends Transform {
  constructor(
    private readonly delivery: Delivery,
    private room: number,
    private readonly onTooLarge: () => void,
  ) {
    super()
    // undici destroys a body that it gives up on, and the client's connection must outlive that.
    this.on('error', () => {})
  }

  override _transform(chunk: Buffer, _: unknown, done: TransformCallback): void {
    if ((this.room -= chunk.length) >= 0) done(null, chunk)
    else this.onTooLarge()
  }

  open(): void {
    const { incoming, response, request } = this.delivery
    if (request.headers.expect !== undefined && request.version !== '1.0') response.writeContinue()
    incoming.pipe(this).on('close', () => incoming.unpipe(this).resume())
  }
}
