import type { ServerResponse } from 'node:http'
import type { Transaction } from '../transaction.ts'
import { endAsWritten, headOf, isHeadWritten } from '../node-internals.ts'

/** Past this, copying a body into each write costs more than Node's own way. */
export const LARGEST_PREPARED = 8 * 1024

/** The value of `Date`, worked out once a second. */
export class HttpDate {
  private second = 0
  private text = ''

  now(): string {
    const time = Date.now()
    if (Math.floor(time / 1000) !== this.second) {
      this.second = Math.floor(time / 1000)
      this.text = new Date(time).toUTCString()
    }
    return this.text
  }
}

/** Whether nothing about the connection or the request would make Node write another head. */
export function isOrdinary({ request, response }: Transaction): boolean {
  return (
    request.version === '1.1' && response.shouldKeepAlive && request.headers.expect === undefined
  )
}

/** The bytes that Node once wrote for a response, to be sent again with a new `Date`. */
export class PreparedResponse {
  private constructor(
    private readonly status: number,
    private readonly beforeDate: string,
    private readonly afterDate: string,
    private readonly bodyLength: number,
  ) {}

  /** Takes an ordinary response that has just been sent. Null if it doesn't lend itself. */
  static from(response: ServerResponse, body: Buffer): PreparedResponse | null {
    const head = headOf(response)
    if (!isHeadWritten(response) || response.chunkedEncoding) return null
    const at = head.indexOf('\r\nDate: ')
    if (at < 0) return null
    const whole = Buffer.concat([Buffer.from(head, 'latin1'), body])
    const before = whole.toString('latin1', 0, at + '\r\nDate: '.length)
    const after = whole.toString('latin1', head.indexOf('\r\n', at + 1))
    return new PreparedResponse(response.statusCode, before, after, body.length)
  }

  get size(): number {
    return this.beforeDate.length + this.afterDate.length
  }

  /** For an ordinary request. One write replaces Node's checks of each header, and its three writes. */
  send({ worker, response, connection }: Transaction<{ date: HttpDate }>): void {
    const { beforeDate, afterDate } = this
    const whole = beforeDate + worker.date.now() + afterDate
    connection.socket.write(whole, 'latin1')
    response.statusCode = this.status
    endAsWritten(response, whole.slice(0, whole.length - this.bodyLength))
  }
}
