import type { Writable } from 'node:stream'
import type { Dispatcher } from 'undici'
import { upstreamResponseHeaders } from '../../routing/upstream-headers.ts'
import { bodyStream } from '../content/compress.ts'
import { writeHead } from '../content/write-head.ts'
import type { DecisionOf, Delivery } from '../delivery.ts'
import { headersReceived } from './headers.ts'

type Controller = Dispatcher.DispatchController

/** Passes one upstream response to the client, no faster than the client reads it. */
export class Relay implements Dispatcher.DispatchHandler {
  private controller: Controller | null = null
  private cancelled = false
  private body: Writable | null = null

  constructor(
    private readonly delivery: Delivery,
    private readonly decision: DecisionOf<'proxy'>,
    private readonly onFailure: (error: Error) => void,
  ) {
    // A client that closes its side can't be told from one that left, so both cancel.
    delivery.connection.socket.on('end', this.cancel)
    delivery.response.on('close', this.cancel)
  }

  onRequestStart(controller: Controller): void {
    this.controller = controller
    if (this.cancelled) this.cancel()
  }

  onResponseStart(controller: Controller, status: number): void {
    if (status < 200) return
    const { request, response } = this.delivery
    const raw = Array.isArray(controller.rawHeaders) ? controller.rawHeaders : []
    const headers = upstreamResponseHeaders(this.decision, status, headersReceived(raw))
    writeHead(response, status, headers)
    // Sends the headers with the first bytes if those are here, and alone if not, as for events.
    response.write('', 'latin1')
    const coding = request.method === 'HEAD' ? null : this.decision.exchange.compress
    this.body = bodyStream(response, coding, 'at once').on('drain', () => controller.resume())
  }

  onResponseData(controller: Controller, chunk: Buffer): void {
    if (!this.body?.write(chunk)) controller.pause()
  }

  onResponseEnd(): void {
    this.detach()
    this.body?.end()
  }

  onResponseError(_controller: Controller, error: Error): void {
    this.detach()
    if (!this.cancelled) this.onFailure(error)
  }

  private readonly cancel = () => {
    this.cancelled = true
    this.controller?.abort(new Error('The client left.'))
    this.delivery.response.destroy()
  }

  private detach(): void {
    this.delivery.connection.socket.off('end', this.cancel)
    this.delivery.response.off('close', this.cancel)
  }
}
