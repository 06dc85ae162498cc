import type { Duplex } from 'node:stream'
import type { Dispatcher } from 'undici'
import type { HeaderList } from '../../routing/decision.ts'
import { headersReceived, upgradeReceived } from './headers.ts'
import { HeldResponse } from './hold-back.ts'
import type { Leg } from './itinerary.ts'
import type { Flow } from './sink.ts'

type Controller = Dispatcher.DispatchController

/** What an attempt tells the fetch that made it. */
export interface AttemptListener {
  /** A connection is open, and the request is about to be written to it. */
  sending(): void
  start(status: number, headers: HeaderList): void
  data(chunk: Buffer): boolean
  end(): void
  upgrade(protocol: string, headers: HeaderList, socket: Duplex): void
  error(error: Error): void
}

const rawHeadersOf = ({ rawHeaders }: Controller) => (Array.isArray(rawHeaders) ? rawHeaders : [])

/** One request to one upstream, which counts as busy meanwhile. */
export class Attempt implements Dispatcher.DispatchHandler, Flow {
  private controller: Controller | null = null
  private held: HeldResponse | null = null
  private over = false

  constructor(
    readonly leg: Leg,
    private readonly listener: AttemptListener,
    /** Whether another member could take over, so that a response is worth holding back. */
    private readonly holds: boolean,
  ) {
    leg.health.requests++
    leg.health.busy++
  }

  resume(): void {
    if (!this.over) this.controller?.resume()
  }

  cancel(): void {
    if (this.finish()) this.controller?.abort(new Error('The fetch was cancelled.'))
  }

  onRequestStart(controller: Controller): void {
    this.controller = controller
    if (this.over) controller.abort(new Error('The fetch was cancelled.'))
    else this.listener.sending()
  }

  onResponseStart(controller: Controller, status: number): void {
    if (status < 200 || this.over) return
    const headers = headersReceived(rawHeadersOf(controller))
    if (this.holds) this.held = new HeldResponse(status, headers, () => this.releaseLate())
    else this.listener.start(status, headers)
  }

  onResponseData(controller: Controller, chunk: Buffer): void {
    this.leg.health.bytes += chunk.length
    if (this.over || this.held?.add(chunk)) return
    if (this.held) this.release()
    else if (!this.listener.data(chunk)) controller.pause()
  }

  onResponseEnd(): void {
    // The connection is back in the pool, and must not be paused or aborted through this any more.
    this.controller = null
    this.releaseLate()
    if (this.finish()) this.listener.end()
  }

  onRequestUpgrade(
    controller: Controller,
    _status: number,
    _parsed: unknown,
    socket: Duplex,
  ): void {
    const raw = rawHeadersOf(controller)
    if (!this.finish()) return void socket.destroy()
    this.leg.health.busy++
    socket.once('close', () => this.leg.health.busy--)
    this.listener.upgrade(upgradeReceived(raw), headersReceived(raw), socket)
  }

  onResponseError(_controller: Controller, error: Error): void {
    if (this.finish()) this.listener.error(error)
  }

  private release(): void {
    const { held } = this
    if (!held) return
    this.held = null
    held.stop()
    this.listener.start(held.status, held.headers)
    if (held.chunks.length === 0 || this.over) return
    if (!this.listener.data(Buffer.concat(held.chunks))) this.controller?.pause()
  }

  /** Where undici isn't there to catch what the listener throws. */
  private releaseLate(): void {
    try {
      this.release()
    } catch (error) {
      this.cancel()
      this.listener.error(error as Error)
    }
  }

  /** Returns false if the attempt was already over. */
  private finish(): boolean {
    if (this.over) return false
    this.over = true
    this.held?.stop()
    this.held = null
    this.leg.health.busy--
    return true
  }
}
