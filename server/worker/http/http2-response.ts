import { ServerResponse, validateHeaderName, validateHeaderValue } from 'node:http'
import type { ServerHttp2Stream, OutgoingHttpHeaders } from 'node:http2'
import type { Http2Request } from './http2-request.ts'

type Done = (error?: Error | null) => void

/** HTTP/2 forbids these. */
const OF_THE_CONNECTION = new Set(
  'connection http2-settings keep-alive proxy-connection te transfer-encoding upgrade'.split(' '),
)

function pairsOf(headers: unknown): [string, unknown][] {
  if (Array.isArray(headers)) return headers as [string, unknown][]
  return typeof headers === 'object' && headers ? Object.entries(headers) : []
}

/** Turns HTTP/1's headers, as an object or a list of pairs, into HTTP/2's. `bytes` is their size as text. */
function http2Headers(status: number, given: unknown) {
  const headers: OutgoingHttpHeaders = { __proto__: null as never, ':status': status }
  const cookies: string[] = []
  let bytes = 0
  for (const [written, one] of pairsOf(given)) {
    const [name, value] = [written.toLowerCase(), String(one)]
    if (OF_THE_CONNECTION.has(name)) continue
    validateHeaderName(name)
    validateHeaderValue(name, value)
    bytes += name.length + value.length + ': \r\n'.length
    const earlier = headers[name]
    if (name === 'set-cookie') cookies.push(value.trim())
    else headers[name] = (typeof earlier === 'string' ? `${earlier}, ${value}` : value).trim()
  }
  if (cookies.length > 0) headers['set-cookie'] = cookies
  return { headers, bytes }
}

/**
 * An HTTP/2 stream's response in the shape of an HTTP/1 one. Node's own such layer rejects repeated
 * and hop-by-hop headers, and lets a response that was cut short look whole.
 */
export class Http2Response extends ServerResponse {
  // The base class works these out from a socket, which this response doesn't have.
  override headersSent = false
  override writableNeedDrain = false
  override writableEnded = false
  override closed = false
  headBytes = 0
  bodyBytes = 0
  /** Whether this side gave the response up. */
  wasCut = false
  private isBodiless = false

  constructor(
    readonly request: Http2Request,
    readonly stream: ServerHttp2Stream,
  ) {
    super(request)
  }

  override writeHead(status: number, given?: unknown): this {
    const { headers, bytes } = http2Headers(status, given)
    this.isBodiless = this.req.method === 'HEAD' || [204, 205, 304].includes(status)
    if (!this.isOpen) return this
    this.stream.respond(headers, { endStream: this.isBodiless })
    this.statusCode = status
    this.headersSent = true
    this.headBytes = bytes
    return this
  }

  override write(
    chunk: string | Uint8Array,
    second?: BufferEncoding | Done,
    third?: Done,
  ): boolean {
    const done = typeof second === 'function' ? second : third
    if (!this.isOpen || this.isBodiless || chunk.length === 0) {
      if (done) process.nextTick(done, this.isOpen ? null : new Error('The stream is closed.'))
      return this.isOpen
    }
    this.bodyBytes += Buffer.byteLength(chunk, typeof second === 'string' ? second : 'utf8')
    if (this.stream.write(chunk, typeof second === 'string' ? second : 'utf8', done)) return true
    if (!this.writableNeedDrain) this.stream.once('drain', () => this.drained())
    this.writableNeedDrain = true
    return false
  }

  override end(chunk?: unknown): this {
    if (this.writableEnded) return this
    if (typeof chunk === 'string' || chunk instanceof Uint8Array) this.write(chunk)
    this.writableEnded = true
    if (this.isOpen) this.stream.end()
    return this
  }

  override writeContinue(): void {
    if (this.isOpen && !this.headersSent) this.stream.additionalHeaders({ ':status': 100 })
  }

  /** `writeHead` has sent them. */
  override flushHeaders(): void {}

  /** Resets this stream alone. */
  override destroy(): this {
    this.wasCut ||= this.isOpen
    this.destroyed = true
    this.stream.destroy(new Error('The response was given up.'))
    return this
  }

  /** Answers with a bare status, and tells the client to send no more of its body. */
  refuse(status: number): void {
    this.writeHead(status, []).end()
    this.stream.close()
  }

  /** Call it when the stream has closed. */
  close(): void {
    this.destroyed = this.closed = true
    if (this.writableEnded && !this.stream.rstCode) this.emit('finish')
    this.emit('close')
  }

  private get isOpen(): boolean {
    return !this.stream.destroyed && !this.stream.closed
  }

  private drained(): void {
    this.writableNeedDrain = false
    this.emit('drain')
  }
}
