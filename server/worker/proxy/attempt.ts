import type { Duplex } from 'node:stream'
import type { Dispatcher } from 'undici'
import { getHeader } from '../../directives/header-list.ts'
import type { HeaderList } from '../../routing/decision.ts'
import { headersReceived, upgradeReceived } from './headers.ts'
import type { Peer } from './peer-selector.ts'
import type { Flow } from './sink.ts'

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

const LONGEST_HOLD_MS = 50
const MOST_HELD = 256 * 1024

/**
 * The start of a response, kept from the client for a moment, so that another member can still be
 * asked if this one dies between two writes. A stream is held only until its first bytes.
 */
class HeldResponse {
  readonly chunks: Buffer[] = []
  private size = 0
  private readonly timer: NodeJS.Timeout

  constructor(
    readonly status: number,
    readonly headers: HeaderList,
    onTimeUp: () => void,
  ) {
    this.timer = setTimeout(onTimeUp, LONGEST_HOLD_MS)
  }

  /** Returns false if the response can be held no longer. */
  add(chunk: Buffer): boolean {
    this.chunks.push(chunk)
    this.size += chunk.length
    return this.size < MOST_HELD && getHeader(this.headers, 'Content-Length') !== undefined
  }

  stop(): void {
    clearTimeout(this.timer)
  }
}

type Controller = Dispatcher.DispatchController

/** As they were sent. undici's parsed headers have lost their order and their letter case. */
const rawHeadersOf = ({ rawHeaders }: Controller) => (Array.isArray(rawHeaders) ? rawHeaders : [])

/** One request to one upstream, which counts as busy meanwhile. */
export class Attempt implements Dispatcher.DispatchHandler, Flow {
  private controller: Controller | null = null
  private held: HeldResponse | null = null
  private over = false

  constructor(
    readonly peer: Peer,
    private readonly listener: AttemptListener,
    /** Whether another member could take over, so that a response is worth holding back. */
    private readonly holds: boolean,
  ) {
    peer.health.requests++
    peer.health.busy++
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
    this.peer.health.bytes += chunk.length
    if (this.over || this.held?.add(chunk)) return
    const wantsMore = this.held ? this.release() : this.listener.data(chunk)
    if (!wantsMore) controller.pause()
  }

  onResponseEnd(): void {
    // The connection is back in the pool, and must not be aborted through this any more.
    this.controller = null
    this.releaseLate()
    if (this.finish()) this.listener.end()
  }

  onRequestUpgrade(
    controller: Controller,
    _status: number,
    _headers: unknown,
    socket: Duplex,
  ): void {
    if (!this.finish()) return void socket.destroy()
    this.peer.health.busy++
    socket.once('close', () => this.peer.health.busy--)
    const raw = rawHeadersOf(controller)
    this.listener.upgrade(upgradeReceived(raw), headersReceived(raw), socket)
  }

  onResponseError(_controller: Controller, error: Error): void {
    if (this.finish()) this.listener.error(error)
  }

  /** Returns false if the listener wants no more for now. */
  private release(): boolean {
    const { held } = this
    if (!held) return true
    this.held = null
    held.stop()
    this.listener.start(held.status, held.headers)
    return held.chunks.length === 0 || this.over || this.listener.data(Buffer.concat(held.chunks))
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
    this.peer.health.busy--
    return true
  }
}
