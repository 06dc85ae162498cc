import { IncomingMessage, STATUS_CODES } from 'node:http'
import { Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import { connectionOf, lastResponse, type Connection, type RequestHandler } from './connection.ts'
import { hasBody } from './incoming.ts'

interface ClientError extends Error {
  code?: string
  /** The last bytes that were read, and how far into them the parser got. */
  rawPacket?: Buffer
  bytesParsed?: number
}

const REQUEST_LINE = /^([\w!#$%&'*+.^`|~-]+) ([!-~\x80-\xff]+) HTTP\/1\.(\d)$/
const HEADER_LINE = /^([\w!#$%&'*+.^`|~-]+):([\t -~\x80-\xff]*)$/
/** Stands for a request that couldn't be read, so that its refusal is logged and counted. */
const UNREAD = {
  method: '-',
  url: '',
  httpVersion: '1.1',
  httpVersionMajor: 1,
  httpVersionMinor: 1,
}

/** A line that hasn't ended by now is taken for a header. */
const MOST_SKIPPED = 1024 * 1024
const VERSION = / HTTP\/\d\.\d\r?$/

/**
 * Tells an overlong target from overlong headers. Node reports both alike, and the start of the
 * line may have come in an earlier read, so this goes by how the line ends.
 */
class Overflow {
  private tail = ''
  private skipped = 0

  /** Takes what follows the point of overflow, and gives the status once that is known. */
  read(bytes: Buffer): 400 | 414 | undefined {
    const end = bytes.indexOf('\n')
    const upTo = end < 0 ? bytes.length : end
    this.tail = (this.tail + bytes.toString('latin1', Math.max(0, upTo - 16), upTo)).slice(-16)
    if (end >= 0) return VERSION.test(this.tail) ? 414 : 400
    return (this.skipped += bytes.length) > MOST_SKIPPED ? 400 : undefined
  }
}

/** Answers what Node's parser refuses, and ends the connection. */
export function onClientError(error: ClientError, socket: Duplex, handle: RequestHandler): void {
  if (!(socket instanceof Socket) || !socket.writable) return void socket.destroy()
  const connection = connectionOf(socket)
  if (connection.unparsable) return
  const { code, rawPacket, bytesParsed = 0 } = error
  if (code !== 'HPE_HEADER_OVERFLOW' || !rawPacket) {
    return giveUp(connection, statusFor(error), handle, reread(error, socket))
  }
  const rest = rawPacket.subarray(connection.overflow ? 0 : bytesParsed)
  const status = (connection.overflow ??= new Overflow()).read(rest)
  if (status) giveUp(connection, status, handle)
}

/** Ends a connection with this status, or with the answer to a request that could be `rescued`. */
export function giveUp(
  connection: Connection,
  status: number,
  handle: RequestHandler,
  rescued: IncomingMessage | null = null,
): void {
  const { socket, latest } = connection
  if (connection.unparsable) return
  connection.unparsable = true
  if (latest && !latest.req.complete) {
    // The fault is in a body, whose request may have been answered already.
    if (!latest.headersSent && latest.socket) {
      latest.shouldKeepAlive = false
      latest.writeHead(status, { 'Content-Length': 0 }).flushHeaders()
    }
    return void socket.destroy()
  }
  const answer = () => {
    if (!socket.writable) return
    const incoming = rescued ?? Object.assign(new IncomingMessage(socket), UNREAD)
    handle(incoming, lastResponse(incoming), rescued ? undefined : status)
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
  const start = rawPacket?.toString('latin1', 0, 8300) ?? ''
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
