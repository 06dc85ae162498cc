import { getHeader, type HeaderList } from '../../directives/header-list.ts'
import { MOST_HOPS } from '../../directives/proxy/route.ts'
import type { RequestHeaders } from '../../directives/request.ts'
import type { Failure } from '../transaction.ts'

/** The header of RFC 8586. Unlike `Via`, it doesn't make upstreams stop compressing. */
export const HOPS_HEADER = 'cdn-loop'

const MARK = 'hostyard'
const FORWARD_MARK = 'hostyard; mode=forward'

export const LOOPING: Failure = {
  status: 502,
  reason: 'The request is going round in a proxy loop.',
}

/** From RFC 9209. It tells each earlier hop that its upstream's 502 came of the loop. */
export const LOOP_STATUS: HeaderList[number] = [
  'Proxy-Status',
  `${MARK}; error=proxy_loop_detected`,
]

export function reportsLoop(status: number, headers: HeaderList): boolean {
  return status === LOOPING.status && getHeader(headers, LOOP_STATUS[0]) === LOOP_STATUS[1]
}

export function isLooping(headers: RequestHeaders): boolean {
  return (headers[HOPS_HEADER]?.split(MARK).length ?? 0) > MOST_HOPS
}

/** Whether the request reached this listener through Hostyard's forward proxy. */
export function cameThroughForwardProxy(headers: RequestHeaders): boolean {
  return headers[HOPS_HEADER]?.includes(FORWARD_MARK) ?? false
}

/** The header's value for the next hop. */
export function withThisHop(headers: RequestHeaders, forward: boolean): string {
  const mark = forward ? FORWARD_MARK : MARK
  const earlier = headers[HOPS_HEADER]
  return earlier ? `${earlier}, ${mark}` : mark
}
