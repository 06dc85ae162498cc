import type { Duplex } from 'node:stream'
import { socketsFor } from '../../model/address.ts'
import type { Decided, HeaderList } from '../../routing/decision.ts'
import { upstreamResponseHeaders } from '../../routing/responses.ts'
import { writeHead, type DecisionOf, type Delivery } from '../delivery.ts'
import type { Failure } from '../transaction.ts'
import { isUpgraded } from '../node-internals.ts'
import { diallingOf } from './agents.ts'
import { ClientSink } from './client-sink.ts'
import { upstreamFailure } from './failure.ts'
import { fetchUpstream } from './fetch-upstream.ts'

type Head = [status: number, headers: HeaderList]

/** Sends a last head, then passes bytes both ways until a side closes or both are long silent. */
function splice(delivery: Delivery, upstream: Duplex, timeout: number, ...head: Head): void {
  const { incoming, response } = delivery
  const client = incoming.socket
  if (client.destroyed) return void upstream.destroy()
  upstream.on('error', () => {}).on('close', () => client.destroySoon())
  client.on('close', () => upstream.destroy())
  // What follows is no HTTP body, so Node must frame nothing.
  response.useChunkedEncodingByDefault = false
  response.removeHeader('Connection')
  writeHead(response, ...head)
  response.flushHeaders()
  client.setTimeout(timeout).on('timeout', () => client.destroy())
  client.pipe(upstream).pipe(client)
  for (const side of [client, upstream])
    side.on('data', (chunk: Buffer) => delivery.worker.spent.count(chunk))
}

/** A client's sink that also lets the upstream switch protocols, as to WebSocket. */
class UpgradingSink extends ClientSink {
  upgrade(headers: HeaderList, socket: Duplex, timeout: number): void {
    const sent = upstreamResponseHeaders(this.decided.exchange, 101, headers)
    splice(this.delivery, socket, timeout, 101, [...sent, ['Connection', 'Upgrade']])
  }
}

/** Carries out a CONNECT. */
function openTunnel(
  delivery: Delivery,
  { route: { to, link } }: DecisionOf<'proxy'>,
  fail: (failure: Failure) => void,
): void {
  const { worker, request } = delivery
  if (to.kind !== 'server' || request.version === '2.0') {
    return fail({ status: 501, reason: 'A tunnel needs HTTP/1 and one host.' })
  }
  const dialling = diallingOf(to.upstream, link, worker.admin)
  // Inside a tunnel, a client would pass for this machine, and a loop would leave no trace.
  const why = 'it is a listener of this server, which no tunnel may lead back to'
  for (const address of socketsFor(worker.table.listeners))
    dialling.guard.own.push({ address, why })
  worker.dialler.dial(dialling).then(
    (socket) => splice(delivery, socket, link.timeout, 200, []),
    (error: unknown) => fail(upstreamFailure(request.target, error as Error)),
  )
}

/** Carries out a proxy decision, or calls `fail` while an error page can still be sent. */
export function passUpstream(
  delivery: Delivery,
  decided: Decided<'proxy'>,
  fail: (failure: Failure) => void,
): void {
  const { request, incoming } = delivery
  if (request.method === 'CONNECT') return openTunnel(delivery, decided.decision, fail)
  const switches = decided.decision.route.upgrade !== null && isUpgraded(incoming)
  const sink = new (switches ? UpgradingSink : ClientSink)(delivery, decided, fail)
  fetchUpstream(delivery, decided, sink)
}
