import { silenceLimit } from '../../directives/limits/connections.ts'
import { readLimits } from '../../directives/limits/read-timeout.ts'
import type { Settings } from '../../directives/settings.ts'
import type { Http2Response } from '../http/http2-response.ts'
import { ReadClock } from './read-clock.ts'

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
