import type { Exchange } from '../directives/exchange.ts'
import { getHeader, removeHeader, type HeaderList } from '../directives/header-list.ts'
import { runRespond } from './phases.ts'
import { finalHeaders } from './response-headers.ts'

/**
 * Applies the config to the headers of an upstream's response. Afterwards, `exchange.compress` says
 * whether the body must be compressed.
 */
export function upstreamResponseHeaders(
  exchange: Exchange,
  status: number,
  headers: HeaderList,
): HeaderList {
  exchange.status = status
  exchange.contentType = getHeader(headers, 'Content-Type') ?? null
  exchange.headersOut = [...exchange.headersOut, ...headers]
  removeHeader(exchange.headersOut, 'Content-Type')
  runRespond(exchange, false)
  const length = exchange.compress ? null : (getHeader(headers, 'Content-Length') ?? null)
  const final = finalHeaders(exchange, length)
  // Caches reckon a response's age from the date that its origin gave it.
  const date = exchange.proxy ? getHeader(headers, 'Date') : undefined
  if (date !== undefined) final.push(['Date', date])
  return final
}
