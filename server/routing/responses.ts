import { STATUS_CODES } from 'node:http'
import { toText } from '../directives/bytes.ts'
import { withDefaultCharset } from '../directives/content-type.ts'
import { htmlPage } from '../directives/error-document.ts'
import type { Exchange } from '../directives/exchange.ts'
import type { FileInfo } from '../directives/files.ts'
import {
  getHeader,
  listItems,
  removeHeader,
  sameName,
  setHeader,
  type HeaderList,
} from '../directives/header-list.ts'
import {
  conditionalStatus,
  entityTag,
  lastModified,
  rangeIsCurrent,
} from '../directives/response/validators.ts'
import { stop, type Stop } from '../directives/stop.ts'
import { escapeHtml } from '../directives/url.ts'
import { applyRanges, parseRanges } from './byte-ranges.ts'
import type { Decided, Decision } from './decision.ts'
import { runRespond } from './phases.ts'

/** The server frames the response itself, whatever a `Header` directive says. */
const FRAMING = /^(content-length|transfer-encoding|connection|keep-alive|date)$/i
const CONTROL = /[^\t -~\x80-\xff]/
const DESCRIBES_BODY = /^content-(encoding|language|length|range|type)$/i

/** The headers that a response is sent with. `length` is null if the body's isn't known. */
function finalHeaders(exchange: Exchange, length: string | null): HeaderList {
  const { alwaysHeaders, headersOut, contentType, status } = exchange
  const all: HeaderList = []
  const vary: string[] = []
  for (const [name, value] of [...alwaysHeaders, ...headersOut]) {
    if (sameName(name, 'Vary')) {
      for (const item of listItems(value))
        if (!vary.some((seen) => sameName(seen, item))) vary.push(item)
    } else if (!FRAMING.test(name)) all.push([name, value])
  }
  if (vary.length > 0 && exchange.env('force-no-vary') === undefined)
    all.push(['Vary', vary.join(',')])
  if (length !== null && status !== 204) all.push(['Content-Length', length])
  if (contentType !== null) all.push(['Content-Type', withDefaultCharset(exchange, contentType)])
  // A capture may hold a decoded line break, which must not start a header of its own.
  for (const header of all) {
    if (CONTROL.test(header[1])) header[1] = header[1].split(CONTROL).join(' ')
  }
  return status === 304 ? all.filter(([name]) => !DESCRIBES_BODY.test(name)) : all
}

function complete(exchange: Exchange, length: number | string | null) {
  const { status, compress } = exchange
  const headers = finalHeaders(exchange, compress || length === null ? null : String(length))
  return { vhostId: exchange.visit.server.vhost?.id ?? null, status, headers, compress }
}

/** Sends a file, as far as the request's conditions and ranges allow. */
export function fileResponse(exchange: Exchange, info: FileInfo): Decision | Stop {
  const { headersOut, headersIn } = exchange
  const path = toText(exchange.filename ?? '')
  const tag = entityTag(exchange, info)
  headersOut.push(['Last-Modified', lastModified(exchange, info)])
  if (tag !== null) headersOut.push(['ETag', tag])
  headersOut.push(['Accept-Ranges', 'bytes'], ['Content-Length', String(info.size)])
  // An error document is sent whole, whatever the request's conditions.
  const plain = exchange.status === 200
  const unmet = plain ? conditionalStatus(exchange, info) : null
  if (unmet) {
    exchange.status = unmet
    exchange.trace?.(
      'response',
      'note',
      `The request's conditions call for ${unmet}, with no body.`,
    )
    setHeader(headersOut, 'Content-Length', '0')
    runRespond(exchange, false)
    return { kind: 'file', path, info, parts: [], ...complete(exchange, 0) }
  }
  const asked = plain && rangeIsCurrent(exchange, info) ? headersIn.range : undefined
  const ranges = asked === undefined ? null : parseRanges(asked, info.size)
  if (ranges?.length === 0) {
    setHeader(exchange.alwaysHeaders, 'Content-Range', `bytes */${info.size}`)
    return stop(416, `The file has only ${info.size} bytes.`)
  }

  runRespond(exchange, false)
  if (ranges && !exchange.compress) {
    const parts = applyRanges(exchange, ranges, info.size)
    const length = getHeader(headersOut, 'Content-Length') ?? ''
    return { kind: 'file', path, info, parts, ...complete(exchange, length) }
  }
  return { kind: 'file', path, info, parts: null, ...complete(exchange, info.size) }
}

export function pageResponse(exchange: Exchange, body: string): Decision {
  const length = Buffer.byteLength(body)
  exchange.headersOut.push(['Content-Length', String(length)])
  runRespond(exchange, false)
  return { kind: 'page', body, ...complete(exchange, length) }
}

export function listingResponse(exchange: Exchange): Decision {
  runRespond(exchange, false)
  return { kind: 'listing', path: toText(exchange.filename ?? ''), ...complete(exchange, null) }
}

function builtInPage({ status, location }: Stop): string {
  const link = location && `<p>It is now <a href="${escapeHtml(toText(location))}">here</a>.</p>`
  return htmlPage(`${status} ${STATUS_CODES[status] ?? 'Error'}`, link ?? '')
}

/** An error or a redirect, with the built-in page or an `ErrorDocument`'s text. */
export function stopResponse(exchange: Exchange, answer: Stop, text?: string): Decided {
  const { status, location } = answer
  const body = status === 204 || status === 304 ? '' : (text ?? builtInPage(answer))
  exchange.status = status
  exchange.compress = null
  exchange.headersOut = location === undefined ? [] : [['Location', location]]
  runRespond(exchange, true)
  exchange.contentType = body === '' ? null : 'text/html; charset=utf-8'
  const rest = { body, ...complete(exchange, Buffer.byteLength(body)) }
  const decision: Decision =
    location === undefined
      ? { kind: 'refuse', reason: toText(answer.reason), ...rest }
      : { kind: 'redirect', location: getHeader(rest.headers, 'Location') ?? location, ...rest }
  return { decision, exchange }
}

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
