import type { IncomingHttpHeaders } from 'node:http'
import { constants, performServerHandshake, type ServerHttp2Stream } from 'node:http2'
import type { Socket } from 'node:net'
import { idleLimit } from '../../directives/limits/connections.ts'
import { headLimit } from '../../directives/limits/sizes.ts'
import type { Settings } from '../../directives/settings.ts'
import type { HttpConnection } from '../limits/connection-limiter.ts'
import { StreamClock } from '../limits/timeouts.ts'
import { isPeerGone } from '../node-internals.ts'
import { connectionOf, type RequestHandler } from './connection.ts'
import { Http2Request } from './http2-request.ts'
import { Http2Response } from './http2-response.ts'

const MOST_STREAMS = 100
const OPTIONS = {
  // In MB. Node goes on counting the piece of a file that a reset stream never sent, so this has
  // room for `MOST_RESETS` of them. What is really held is one piece for each open stream.
  maxSessionMemory: 400,
  maxSessionInvalidFrames: 100,
}
/** A browser keeps one connection for a whole site, so it gets at least this. */
const LEAST_IDLE_MS = 30_000
/** How long a client gets to close its side once the last stream has ended. */
const PARTING_MS = 1000
/** A browser resets all its streams when it leaves a page, so the burst is several times that. */
const RESET_BURST = 500
const RESETS_A_SECOND = 25
/** After so many, however slowly they came, the client is asked to connect anew. */
const MOST_RESETS = 1000

const ignore = () => {}

/** One HTTP/2 connection, whose requests go to the same handler as those of HTTP/1. */
export class Http2Connection implements HttpConnection {
  private readonly session
  /** Each open stream, with its clock once it has lasted until a tick. */
  private readonly streams = new Map<Http2Response, StreamClock | null>()
  private idle = 0
  private isDraining = false
  private drainsAtNextStream = false
  private resetsLeft = RESET_BURST
  private lastReset = 0
  private resets = 0
  private isSentAway = false

  constructor(
    private readonly socket: Socket,
    private readonly primary: Settings,
    private readonly handle: RequestHandler,
  ) {
    // Without the extended CONNECT, a browser opens an HTTP/1.1 connection for each WebSocket.
    const settings = { maxConcurrentStreams: MOST_STREAMS, maxHeaderListSize: headLimit(primary) }
    this.session = performServerHandshake(socket, { ...OPTIONS, settings })
    this.session.on('error', ignore).on('stream', (stream, headers) => this.take(stream, headers))
  }

  get isBusy(): boolean {
    return this.streams.size > 0
  }

  tick(elapsed: number): void {
    // A session reads nothing while it writes, and Node tells nobody when that write fails.
    if (this.isSending() && isPeerGone(this.socket)) return void this.socket.destroy()
    const served = connectionOf(this.socket).served ?? this.primary
    for (const [response, clock] of this.streams) {
      if (clock) clock.tick(elapsed)
      else this.streams.set(response, new StreamClock(response, this.primary, served))
    }
    this.idle = this.isBusy ? 0 : this.idle + elapsed
    if (this.isDraining && this.idle > PARTING_MS) this.socket.destroy()
    else if (this.idle > Math.max(LEAST_IDLE_MS, served.get(idleLimit))) this.drain()
  }

  /** Sends GOAWAY, and ends the connection when the streams that it has taken are answered. */
  drain(): void {
    if (this.isDraining) return
    this.isDraining = true
    this.idle = 0
    this.session.close()
  }

  /**
   * Drains when a request is least likely to cross the GOAWAY and be refused: as one arrives, or else
   * after a pause. Node can't send the advance notice that RFC 9113 suggests.
   */
  drainSoon(pauseMs: number): void {
    this.drainsAtNextStream = true
    setTimeout(() => this.drain(), pauseMs)
  }

  private isSending(): boolean {
    for (const { stream, writableEnded } of this.streams.keys()) {
      if (writableEnded || stream.bufferSize > 0) return true
    }
    return false
  }

  private take(stream: ServerHttp2Stream, headers: IncomingHttpHeaders): void {
    stream.on('error', ignore)
    if (stream.closed || stream.destroyed) return this.countReset()
    if (this.isSentAway) return stream.close(constants.NGHTTP2_REFUSED_STREAM)
    const request = new Http2Request(this.socket, stream, headers)
    const response = new Http2Response(request, stream)
    this.streams.set(response, null)
    this.idle = 0
    stream.on('aborted', () => process.nextTick(() => stream.destroy()))
    stream.on('close', () => {
      this.streams.delete(response)
      if (!request.complete) request.destroy(new Error('The stream closed before its body ended.'))
      response.close()
      if ((stream.aborted || stream.rstCode) && !response.wasCut) this.countReset()
    })
    if (this.drainsAtNextStream) this.drain()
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
