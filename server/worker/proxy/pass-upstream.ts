import type { DecisionOf, Delivery, Failure } from '../delivery.ts'
import { isUpgraded } from '../node-internals.ts'
import { ClientSink } from './client-sink.ts'
import { fetchUpstream } from './fetch-upstream.ts'
import { openTunnel, UpgradingSink } from './tunnel.ts'

/** Carries out a proxy decision, or calls `fail` while an error page can still be sent. */
export function passUpstream(
  delivery: Delivery,
  decision: DecisionOf<'proxy'>,
  fail: (failure: Failure) => void,
): void {
  const { request, incoming } = delivery
  if (request.method === 'CONNECT') return openTunnel(delivery, decision, fail)
  const switches = decision.route.upgrade !== null && isUpgraded(incoming)
  const sink = new (switches ? UpgradingSink : ClientSink)(delivery, decision, fail)
  fetchUpstream(delivery, decision, sink)
}
