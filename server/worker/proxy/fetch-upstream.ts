import type { Duplex } from 'node:stream'
import { bodyLimit, bodyTooLarge } from '../../directives/limits/sizes.ts'
import type { Decided, HeaderList } from '../../routing/decision.ts'
import type { Delivery } from '../delivery.ts'
import type { Failure } from '../transaction.ts'
import { hasBody } from '../http/incoming.ts'
import { Attempt, type AttemptListener } from './attempt.ts'
import { RequestBody, watchClient } from './client-side.ts'
import { isStaleConnection, isTimeout, UnreachedError } from './failure.ts'
import { headersToSend, putHeader, wasOffered, type FlatHeaders } from './headers.ts'
import { cameThroughForwardProxy, isLooping, LOOP_STATUS, LOOPING } from './hops.ts'
import { PeerSelector, type Peer } from './peer-selector.ts'
import { CLIENT_LEFT, type Flow, type UpstreamSink } from './sink.ts'

export interface FetchOptions {
  /** Request headers to add or replace, by lower-case name. Null removes one. */
  headers?: Readonly<Record<string, string | null>>
  /** In place of the client's. */
  method?: string
  /** Sends no body, and runs on whatever becomes of the client and its response. */
  detached?: boolean
}

const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS'])

/**
 * Gets the response to a proxy decision from its upstream, and feeds it to `sink`, which may hear
 * of a failure before this returns. CONNECT and upgrades are tunnels, for `passUpstream`.
 */
export function fetchUpstream(
  delivery: Delivery,
  decided: Decided<'proxy'>,
  sink: UpstreamSink,
  options: FetchOptions = {},
): Flow {
  return new Fetch(delivery, decided, sink, options).begin()
}

class Fetch implements Flow, AttemptListener {
  private readonly peers: PeerSelector
  private readonly method: string
  private readonly headers: FlatHeaders
  private readonly sendsBody: boolean
  private attempt: Attempt | null = null
  private body: RequestBody | null = null
  private unwatch: (() => void) | null = null
  private timeout = 0
  private reconnected = false
  private started = false
  private over = false

  constructor(
    private readonly delivery: Delivery,
    private readonly decided: Decided<'proxy'>,
    private readonly sink: UpstreamSink,
    private readonly options: FetchOptions,
  ) {
    this.peers = new PeerSelector(delivery.worker.health, decided)
    this.method = options.method ?? delivery.request.method
    this.sendsBody = !options.detached && hasBody(delivery.incoming)
    this.headers = headersToSend(decided.decision, delivery.request.headers)
    if (options.detached) putHeader(this.headers, 'content-length', null)
    for (const name in options.headers) putHeader(this.headers, name, options.headers[name] ?? null)
  }

  begin(): this {
    const { delivery, peers } = this
    const looping = isLooping(delivery.request.headers)
    if (looping) this.decided.exchange.alwaysHeaders.push([...LOOP_STATUS])
    const peer = looping ? null : peers.next()
    if (!this.options.detached) this.unwatch = watchClient(delivery, () => this.fail(CLIENT_LEFT))
    if (peer) this.send(peer)
    else this.fail(looping ? LOOPING : peers.unavailable())
    return this
  }

  resume(): void {
    this.attempt?.resume()
  }

  cancel(): void {
    this.over = true
    this.unwatch?.()
    this.attempt?.cancel()
  }

  sending(): void {
    this.body?.open()
  }

  start(status: number, headers: HeaderList): void {
    this.started = true
    if (this.attempt) this.peers.answered(this.attempt.peer, status, headers)
    this.sink.start(status, headers, this)
  }

  data(chunk: Buffer): boolean {
    this.delivery.worker.spent.count(chunk)
    return this.sink.data(chunk)
  }

  end(): void {
    this.cancel()
    this.sink.end()
  }

  upgrade(protocol: string, headers: HeaderList, socket: Duplex): void {
    if (!wasOffered(protocol, this.decided.decision.route.upgrade)) {
      socket.destroy()
      return this.error(new Error(`it switched to "${protocol}", which the client didn't offer`))
    }
    this.cancel()
    if (this.attempt) this.peers.answered(this.attempt.peer, 101, headers)
    this.sink.upgrade?.([...headers, ['Upgrade', protocol]], socket, this.timeout)
  }

  error(error: Error): void {
    if (this.over || !this.attempt) return
    const { peer } = this.attempt
    const repeatable = this.isRepeatable() && !isTimeout(error)
    if (repeatable && !this.reconnected && isStaleConnection(error)) {
      this.reconnected = true
      return this.send(peer)
    }
    const failure = this.peers.failed(peer, error)
    const next = repeatable || error instanceof UnreachedError ? this.peers.next() : null
    if (!next) return this.fail(failure)
    this.delivery.worker.errorLog.add(`${failure.reason} Trying another member.`, this.delivery)
    this.send(next)
  }

  /** Whether the request may be sent again, although an upstream may have acted on it. */
  private isRepeatable(): boolean {
    return !this.started && !this.sendsBody && SAFE_METHODS.has(this.method)
  }

  private send(peer: Peer): void {
    const { delivery, method, headers } = this
    const { exchange } = this.decided
    const { route, forward } = this.decided.decision
    const { at, parameters } = peer.upstream
    const untrusted = forward || cameThroughForwardProxy(delivery.request.headers)
    const timeout = (this.timeout = parameters.timeout ?? route.link.timeout)
    const closes =
      (parameters.disablereuse ?? parameters.enablereuse === false) ||
      exchange.env('proxy-nokeepalive') !== undefined
    this.body = this.sendsBody ? this.requestBody() : null
    this.attempt = new Attempt(peer, this, route.to.kind === 'balancer' && this.isRepeatable())
    const { agents, admin } = delivery.worker
    agents.for(peer.upstream, route.link, untrusted ? admin : null).dispatch(
      {
        origin: at.origin,
        path: peer.path,
        method,
        headers,
        body: this.body,
        upgrade: this.sink.upgrade ? route.upgrade : null,
        headersTimeout: timeout,
        bodyTimeout: timeout,
        reset: closes || undefined,
      },
      this.attempt,
    )
  }

  private requestBody(): RequestBody {
    const { exchange } = this.decided
    return new RequestBody(this.delivery, bodyLimit(exchange, 'upstream'), () =>
      this.fail(bodyTooLarge(exchange)),
    )
  }

  private fail(failure: Failure): void {
    if (this.over) return
    this.cancel()
    this.sink.fail(failure)
  }
}
