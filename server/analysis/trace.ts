import type { PreviewRequest } from '../model/preview.ts'
import type { LiveCheck, Trace, TraceRequest, UrlRequest } from '../model/trace.ts'
import type { RoutingTable } from '../routing/table.ts'
import type { Surroundings } from './surroundings.ts'
/** Throws InputError for a bad URL. */
export async function trace(
  table: RoutingTable,
  input: TraceRequest,
  around: Surroundings,
  options: { follow: boolean },
): Promise<Trace> {
  throw new Error('Not written yet.')
}
/** Throws InputError for a bad URL. */
export function requestForUrl(
  table: RoutingTable,
  input: UrlRequest,
  around: Surroundings,
): PreviewRequest {
  throw new Error('Not written yet.')
}
/** `table` must be the one that is live, not a draft. */
export async function checkLive(
  table: RoutingTable,
  request: PreviewRequest,
  around: Surroundings,
): Promise<LiveCheck> {
  throw new Error('Not written yet.')
}
