import type { Writable } from 'node:stream'
import { getHeader, sameName } from '../../directives/header-list.ts'
import { overridesError } from '../../directives/proxy/messages.ts'
import type { Decided, HeaderList } from '../../routing/decision.ts'
import { upstreamResponseHeaders } from '../../routing/responses.ts'
import { bodyStream } from '../content/compress.ts'
import { writeHead, cutShort, type Delivery } from '../delivery.ts'
import type { Failure } from '../transaction.ts'
import { CLIENT_LEFT, type Flow, type UpstreamSink } from './sink.ts'

/**
 * Writes an upstream's response to the client, with the config applied, no faster than the client
 * reads it. `refuse` is called instead while an error page can still be sent.
 */
export class ClientSink implements UpstreamSink {
  private body: Writable | null = null
  /** Null once it is resumed at every drain. */
  private flow: Flow | null = null
  /** Of the whole body, or -1 if that isn't known. */
  private length = -1

  constructor(
    protected readonly delivery: Delivery,
    protected readonly decided: Decided<'proxy'>,
    private readonly refuse: (failure: Failure) => void,
  ) {}

  start(status: number, headers: HeaderList, flow: Flow): void {
    const { request, response } = this.delivery
    if (overridesError(this.decided.exchange, status)) return this.override(status, headers, flow)
    const sent = upstreamResponseHeaders(this.decided.exchange, status, headers)
    writeHead(response, status, sent)
    this.length = Number(getHeader(sent, 'Content-Length') ?? -1)
    // A stream's headers go out with its first bytes if those are here, and alone if not.
    if (this.length < 0) response.write('', 'latin1')
    const coding = request.method === 'HEAD' ? null : this.decided.exchange.compress
    this.body = bodyStream(response, coding, 'at once')
    this.flow = flow
  }

  data(chunk: Buffer): boolean {
    const { body, flow } = this
    if (body && chunk.length === this.length) {
      this.body = null
      this.delivery.worker.endSoon({ body, chunk })
      return true
    }
    if (!body || body.write(chunk)) return true
    if (flow) body.on('drain', () => flow.resume())
    this.flow = null
    return false
  }

  end(): void {
    this.body?.end()
  }

  fail(failure: Failure): void {
    const { response } = this.delivery
    if (failure === CLIENT_LEFT) response.destroy()
    else if (response.headersSent) cutShort(this.delivery, failure.reason)
    else this.refuse(failure)
  }

  private override(status: number, headers: HeaderList, flow: Flow): void {
    flow.cancel()
    const challenges = headers.filter(([name]) => sameName(name, 'WWW-Authenticate'))
    if (status === 401) this.decided.exchange.alwaysHeaders.push(...challenges)
    this.refuse({ status, reason: `The upstream answered ${status}.` })
  }
}
