import type { IncomingHttpHeaders } from 'node:http'
import { constants, performServerHandshake, type ServerHttp2Stream } from 'node:http2'
import type { TLSSocket } from 'node:tls'
import { Http2Request } from './http2-request.ts'
import { Http2Response } from './http2-response.ts'
import { SILENCE_LIMIT_MS, type RequestHandler } from './server.ts'

const OPTIONS = {
  // Without the extended CONNECT, a browser opens an HTTP/1.1 connection for each WebSocket.
  settings: { maxConcurrentStreams: 100, maxHeaderListSize: 60 * 1024 },
  // In MB. Node goes on counting the piece of a file that a reset stream never sent, so this has
  // room for `MOST_RESETS` of them. What is really held is one piece for each open stream.
  maxSessionMemory: 400,
  maxSessionInvalidFrames: 100,
}
const IDLE_LIMIT_MS = 30_000
/** How long a client gets to close its side once the last stream has ended. */
const PARTING_MS = 1000
/** A browser resets all its streams when it leaves a page, so the burst is several times that. */
const RESET_BURST = 500
const RESETS_A_SECOND = 25
/** After so many, however slowly they came, the client is asked to connect anew. */
const MOST_RESETS = 1000

const ignore = () => {}

/** One HTTP/2 connection, whose requests go to the same handler as those of HTTP/1. */
export class Http2Connection {
  private readonly session
  private streams = 0
  private resetsLeft = RESET_BURST
  private lastReset = 0
  private resets = 0
  private isSentAway = false
  private timer: NodeJS.Timeout

  constructor(
    private readonly socket: TLSSocket,
    private readonly handle: RequestHandler,
  ) {
    this.session = performServerHandshake(socket, OPTIONS)
    this.session.on('error', ignore).on('stream', (stream, headers) => this.take(stream, headers))
    this.timer = setTimeout(() => this.streams === 0 && this.drain(), IDLE_LIMIT_MS)
    socket.on('close', () => clearTimeout(this.timer))
  }

  /** Sends GOAWAY, and ends the connection when the streams that it has taken are answered. */
  drain(): void {
    this.session.close()
    clearTimeout(this.timer)
    if (this.socket.destroyed) return
    this.timer = setTimeout(() => this.streams === 0 && this.socket.destroy(), PARTING_MS)
  }

  private take(stream: ServerHttp2Stream, headers: IncomingHttpHeaders): void {
    stream.on('error', ignore)
    if (stream.closed || stream.destroyed) return this.countReset()
    if (this.isSentAway) return stream.close(constants.NGHTTP2_REFUSED_STREAM)
    const request = new Http2Request(this.socket, stream, headers)
    const response = new Http2Response(request, stream)
    this.streams++
    stream.setTimeout(SILENCE_LIMIT_MS, () => response.destroy())
    stream.on('aborted', () => process.nextTick(() => stream.destroy()))
    stream.on('close', () => {
      if (--this.streams === 0) this.timer.refresh()
      if (!request.complete) request.destroy(new Error('The stream closed before its body ended.'))
      response.close()
      if ((stream.aborted || stream.rstCode) && !response.wasCut) this.countReset()
    })
    this.handle(request, response)
  }

  /** A reset frees its stream's place at once, so the limit on streams doesn't bound such work. */
  private countReset(): void {
    const now = performance.now()
    const earned = ((now - this.lastReset) / 1000) * RESETS_A_SECOND
    this.resetsLeft = Math.min(RESET_BURST, this.resetsLeft + earned) - 1
    this.lastReset = now
    if (++this.resets === MOST_RESETS) this.drain()
    if (this.resetsLeft >= 0 || this.isSentAway || this.session.destroyed) return
    this.isSentAway = true
    this.session.goaway(constants.NGHTTP2_ENHANCE_YOUR_CALM)
    setTimeout(() => this.socket.destroy(), PARTING_MS)
  }
}
