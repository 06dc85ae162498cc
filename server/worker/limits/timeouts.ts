import type { ServerResponse } from 'node:http'
import { idleLimit, silenceLimit } from '../../directives/limits/connections.ts'
import { readLimits, type ReadLimit } from '../../directives/limits/read-timeout.ts'
import type { Settings } from '../../directives/settings.ts'
import type { Connection } from '../http/connection.ts'
import type { Http2Response } from '../http/http2-response.ts'
import { bytesTaken } from '../node-internals.ts'
import type { HttpConnection } from './connection-limiter.ts'

/** A client that is still sending a refused body gets this long to finish and read its answer. */
const DISCARD_LIMIT_MS = 30_000

/** The time that one stage of a request has left to arrive in. */
class ReadClock {
  private spent = 0
  private silent = 0
  private read: number

  constructor(
    private readonly limit: ReadLimit,
    private readonly silenceLimit: number,
    /** What the connection had read before this stage. */
    private readonly readBefore: number,
  ) {
    this.read = readBefore
  }

  /** Counts time in which the server was ready to read, and says whether it has run out. */
  spend(milliseconds: number, bytesRead: number): boolean {
    this.silent = bytesRead === this.read ? this.silent + milliseconds : 0
    this.read = bytesRead
    this.spent += milliseconds
    const { first, perByte, most } = this.limit
    const earned = first + (bytesRead - this.readBefore) * perByte
    return this.spent > Math.min(earned, most) || this.silent > this.silenceLimit
  }
}

/**
 * Holds an HTTP/1 connection to its time limits. It looks at the connection now and then, so that
 * no request has to set a timer. Time spent waiting for an upstream or a script counts for nothing.
 */
export class Http1Clock implements HttpConnection {
  private requests = 0
  private reading: ReadClock | null
  private stage: 'header' | 'body' | 'answer' | 'idle' = 'header'
  private read = 0
  private taken = 0
  /** For how long the client has been idle, hasn't read, or has sent an unwanted body. */
  private waited = 0

  constructor(
    private readonly connection: Connection,
    private readonly primary: Settings,
    private readonly onTimeUp: () => void,
  ) {
    this.reading = this.clockFor('header')
  }

  get isBusy(): boolean {
    const { latest, takenOver } = this.connection
    return takenOver || (latest !== null && !latest.closed)
  }

  tick(elapsed: number): void {
    const { socket, latest, requests, takenOver } = this.connection
    if (takenOver) return
    const { bytesRead } = socket
    if (latest) this.follow(latest, requests !== this.requests, bytesRead)
    this.requests = requests
    this.read = bytesRead
    if (this.isStuck(elapsed)) return void socket.destroy()
    const isReady = !socket.isPaused() && !(latest && awaitsContinue(latest))
    if (isReady && this.reading?.spend(elapsed, bytesRead)) {
      this.reading = null
      if (bytesRead === 0) socket.destroy()
      else this.onTimeUp()
    }
  }

  private follow(latest: ServerResponse, isNew: boolean, bytesRead: number): void {
    let stage: typeof this.stage = !latest.req.complete ? 'body' : latest.closed ? 'idle' : 'answer'
    const waitsForNext = stage === 'idle' && !isNew
    if (waitsForNext && this.stage === 'header') return
    if (waitsForNext && this.stage === 'idle' && bytesRead > this.read) stage = 'header'
    if (stage === this.stage && !isNew) return
    this.stage = stage
    this.waited = 0
    this.reading = stage === 'header' || stage === 'body' ? this.clockFor(stage) : null
  }

  private isStuck(elapsed: number): boolean {
    const { socket, latest, served, unparsable } = this.connection
    const settings = served ?? this.primary
    this.waited += elapsed
    if (socket.writableLength > 0) {
      const taken = bytesTaken(socket)
      if (taken !== this.taken) this.waited = 0
      this.taken = taken
      return this.waited > settings.get(silenceLimit)
    }
    if (this.stage === 'idle') return this.waited > settings.get(idleLimit) + elapsed
    if (this.stage === 'body' && latest?.closed) return this.waited > DISCARD_LIMIT_MS
    if (unparsable && !this.isBusy) return this.waited > DISCARD_LIMIT_MS
    this.waited = 0
    return false
  }

  private clockFor(stage: 'header' | 'body'): ReadClock {
    const silence = (stage === 'body' ? this.connection.served : null) ?? this.primary
    return new ReadClock(this.primary.get(readLimits[stage]), silence.get(silenceLimit), this.read)
  }
}

/** The client holds its body back until it is asked, and nothing has asked yet. */
function awaitsContinue(response: ServerResponse): boolean {
  const { req, closed } = response
  return (
    !closed &&
    req.headers.expect !== undefined &&
    req.readableFlowing === null &&
    !req.readableDidRead
  )
}

/** Ends an HTTP/2 stream whose client sends its body too slowly, or has stopped reading. */
export class StreamClock {
  private readonly reading: ReadClock
  private readonly silenceLimit: number
  private taken = 0
  private unread = 0

  constructor(
    private readonly response: Http2Response,
    primary: Settings,
    served: Settings,
  ) {
    this.silenceLimit = served.get(silenceLimit)
    this.reading = new ReadClock(primary.get(readLimits.body), this.silenceLimit, 0)
  }

  tick(elapsed: number): void {
    const { response } = this
    const { request, stream } = response
    const taken = response.bodyBytes - stream.bufferSize
    const isOwed = stream.bufferSize > 0 || response.writableEnded
    this.unread = isOwed && taken === this.taken ? this.unread + elapsed : 0
    this.taken = taken
    const isAwaited = !request.complete && stream.readableFlowing === true
    const isSlow = isAwaited && this.reading.spend(elapsed, request.bodyBytes)
    if (isSlow && !response.headersSent) response.refuse(408)
    else if (isSlow || this.unread > this.silenceLimit) response.destroy()
  }
}
