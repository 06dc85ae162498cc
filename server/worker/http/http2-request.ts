import { IncomingMessage, type IncomingHttpHeaders } from 'node:http'
import type { ServerHttp2Stream } from 'node:http2'
import type { Socket } from 'node:net'
import { connectionOf } from './connection.ts'

/** An HTTP/2 stream's request in the shape of an HTTP/1 one, so that one path serves both. */
export class Http2Request extends IncomingMessage {
  bodyBytes = 0
  private isReading = false

  constructor(
    socket: Socket,
    private readonly stream: ServerHttp2Stream,
    received: IncomingHttpHeaders,
  ) {
    super(socket)
    const { ':method': method, ':path': path, ':authority': authority } = received
    const headers: IncomingHttpHeaders = {}
    for (const name in received) if (name[0] !== ':') headers[name] = received[name]
    if (typeof authority === 'string') headers.host = authority
    this.complete = stream.endAfterHeaders
    // As in Apache, a body of unknown length passes for a chunked one.
    if (!this.complete && headers['content-length'] === undefined) {
      headers['transfer-encoding'] = 'chunked'
    }
    this.headers = headers
    this.method = String(method)
    this.url = String(path ?? authority)
    this.httpVersion = '2.0'
    this.httpVersionMajor = 2
    this.httpVersionMinor = 0
  }

  override _read(): void {
    const { stream } = this
    if (this.isReading) return void stream.resume()
    this.isReading = true
    if (this.complete) return void this.push(null)
    stream.on('data', (chunk: Buffer) => {
      this.bodyBytes += chunk.length
      connectionOf(this.socket).spent?.count(chunk)
      if (!this.push(chunk)) stream.pause()
    })
    stream.on('end', () => {
      // Node also ends a stream that was reset, and that body isn't whole.
      if (stream.aborted) return
      this.complete = true
      this.push(null)
    })
  }

  /** The base class would destroy the whole connection. */
  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.stream.removeAllListeners('data').resume()
    done(this.listenerCount('error') > 0 ? error : null)
  }
}
