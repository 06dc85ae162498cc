import { IncomingMessage, STATUS_CODES, type ServerResponse } from 'node:http'
import { Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import { connectionOf } from './connection.ts'
import { hasBody } from './framing.ts'
import { lastResponse } from './last-response.ts'

interface ClientError extends Error {
  code?: string
  /** The last bytes that were read, and how far into them the parser got. */
  rawPacket?: Buffer
  bytesParsed?: number
}

const REQUEST_LINE = /^([\w!#$%&'*+.^`|~-]+) ([!-~\x80-\xff]+) HTTP\/1\.(\d)$/
const HEADER_LINE = /^([\w!#$%&'*+.^`|~-]+):([\t -~\x80-\xff]*)$/
const ENDLESS_TARGET = /^[A-Z]+ [^\n]{8190}/

/** Answers what Node's parser refuses, and ends the connection. */
export function onClientError(
  error: ClientError,
  socket: Duplex,
  handle: (incoming: IncomingMessage, response: ServerResponse) => void,
): void {
  if (!(socket instanceof Socket) || !socket.writable) return void socket.destroy()
  const connection = connectionOf(socket)
  if (connection.unparsable) return
  connection.unparsable = true

  const { latest } = connection
  if (latest && !latest.req.complete) {
    // The fault is in a body, whose request may have been answered already.
    if (!latest.headersSent && latest.socket) socket.write(bareResponse(400))
    return void socket.destroy()
  }
  const answer = () => {
    if (!socket.writable) return
    const incoming = reread(error, socket)
    if (incoming) return handle(incoming, lastResponse(incoming))
    socket.write(bareResponse(statusFor(error)))
    socket.destroySoon()
  }
  if (!latest || latest.closed) answer()
  else latest.once('close', answer)
}

/**
 * Apache takes request lines that Node doesn't: any method, and raw UTF-8 in the target. Where
 * such a request has no body and arrived in one piece, the engine can still decide it.
 */
function reread({ rawPacket, bytesParsed = 0 }: ClientError, socket: Socket) {
  const end = rawPacket?.indexOf('\r\n\r\n') ?? -1
  if (!rawPacket || end < 0) return null
  const [first = '', ...lines] = rawPacket.toString('latin1', 0, end).split('\r\n')
  const [, method, url, minor] = REQUEST_LINE.exec(first) ?? []
  if (!method || bytesParsed > first.length) return null

  const headers = new Map<string, string>()
  for (const line of lines) {
    const [, name, padded] = HEADER_LINE.exec(line) ?? []
    if (name === undefined || padded === undefined) return null
    const value = padded.replace(/^[ \t]+|(?<![ \t])[ \t]+$/g, '')
    const earlier = headers.get(name.toLowerCase())
    headers.set(name.toLowerCase(), earlier === undefined ? value : `${earlier}, ${value}`)
  }
  const incoming = Object.assign(new IncomingMessage(socket), {
    method,
    url,
    httpVersion: minor === '0' ? '1.0' : '1.1',
    httpVersionMajor: 1,
    httpVersionMinor: minor === '0' ? 0 : 1,
    headers: Object.fromEntries(headers),
    complete: true,
  })
  return hasBody(incoming) ? null : incoming
}

function statusFor({ code, rawPacket, bytesParsed = 0 }: ClientError): number {
  if (code === 'ERR_HTTP_REQUEST_TIMEOUT') return 408
  const start = rawPacket?.toString('latin1', 0, 8300) ?? ''
  if (ENDLESS_TARGET.test(start)) return 414
  const [line = ''] = start.split('\r\n', 1)
  const unknownMethod = code === 'HPE_INVALID_METHOD' && bytesParsed < line.length
  return unknownMethod && REQUEST_LINE.test(line) ? 501 : 400
}

export function bareResponse(status: number, ...lines: string[]): string {
  const title = `${status} ${STATUS_CODES[status]}`
  const body = [title, ...lines, ''].join('\n')
  const headers = `Content-Type: text/plain\r\nContent-Length: ${body.length}\r\nConnection: close`
  return `HTTP/1.1 ${title}\r\n${headers}\r\n\r\n${body}`
}
