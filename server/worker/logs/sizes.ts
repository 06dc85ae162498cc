import type { HeaderList } from '../../directives/header-list.ts'
import type { Transaction } from '../transaction.ts'
import type { Intake } from '../http/connection.ts'
import type { Http2Response } from '../http/http2-response.ts'
import { headOf } from '../node-internals.ts'
import type { Finished } from './finished.ts'

type Sending = (chunk?: unknown, ...rest: unknown[]) => unknown

/** Counts a body as it is written, where the socket's count would include framing. */
export function meterBody(transaction: Transaction): void {
  if (transaction.request.version === '2.0' || transaction.bodyBytes !== undefined) return
  let bytes = (transaction.bodyBytes = 0)
  const response = transaction.response as unknown as Record<'write' | 'end', Sending>
  for (const method of ['write', 'end'] as const) {
    const send = response[method]
    response[method] = (chunk, ...rest) => {
      if (typeof chunk === 'string' || Buffer.isBuffer(chunk))
        transaction.bodyBytes = bytes += Buffer.byteLength(chunk)
      return send.call(response, chunk, ...rest)
    }
  }
}

export function sentHeaders({ request, response }: Transaction): HeaderList {
  if (request.version === '2.0') {
    const { stream } = response as Http2Response
    return Object.entries(response.headersSent ? stream.sentHeaders : {}).flatMap(([name, all]) =>
      [all].flat().map((value): HeaderList[number] => [name, String(value)]),
    )
  }
  return [...headOf(response).matchAll(/^([^\s:]+): (.*)\r$/gm)].map(
    ([, name = '', value = '']) => [name, value],
  )
}

function sizeOfHeaders(headers: [string, unknown][]): number {
  return headers.reduce((sum, [name, value]) => sum + `${name}: ${String(value)}\r\n`.length, 0)
}

/** Call it once, when the response has ended. HTTP/2's headers count as they are before compression. */
export function takeSentBytes(transaction: Transaction): number {
  if (transaction.request.version === '2.0') {
    const { headBytes, bodyBytes } = transaction.response as Http2Response
    return headBytes + bodyBytes
  }
  const { connection } = transaction
  const before = connection.logged
  connection.logged = connection.socket.bytesWritten
  return connection.logged - before
}

function meteredBody(transaction: Transaction): number | undefined {
  const { request, response } = transaction
  if (request.version === '2.0') return (response as Http2Response).bodyBytes
  return request.method === 'HEAD' ? 0 : transaction.bodyBytes
}

/** Whether the connection went on as a WebSocket or a CONNECT tunnel. */
export function isTunnel({ status, transaction }: Finished): boolean {
  return status === 101 || (status === 200 && transaction.request.method === 'CONNECT')
}

export function bodyBytes(finished: Finished): number {
  const { transaction, sent } = finished
  const metered = isTunnel(finished) ? undefined : meteredBody(transaction)
  return metered ?? Math.max(0, sent - headOf(transaction.response).length)
}

/** Call it once for each finished request whose log asks for `intakeOf`. */
export function noteIntake({ connection, request }: Transaction): void {
  const { total, earlier } = connection.intake ?? { total: 0, earlier: -1 }
  const { headers, target, version } = request
  const received =
    version === '2.0'
      ? target.length +
        sizeOfHeaders(Object.entries(headers)) +
        Number(headers['content-length'] ?? 0)
      : connection.socket.bytesRead - total
  connection.intake = { received, earlier: earlier + 1, total: total + received }
}

export function intakeOf({ connection }: Transaction): Intake {
  return connection.intake ?? { received: 0, earlier: 0, total: 0 }
}
