import type { DecisionOf, Delivery, Failure } from '../delivery.ts'
import { ClientSink } from './client-sink.ts'
import { fetchUpstream } from './fetch-upstream.ts'

/** Carries out a proxy decision, or calls `fail` while an error page can still be sent. */
export function passUpstream(
  delivery: Delivery,
  decision: DecisionOf<'proxy'>,
  fail: (failure: Failure) => void,
): void {
  if (delivery.request.method === 'CONNECT')
    return fail({ status: 501, reason: "CONNECT tunnels aren't supported." })
  fetchUpstream(delivery, decision, new ClientSink(delivery, decision, fail))
}
