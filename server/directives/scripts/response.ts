import type { Exchange } from '../exchange.ts'
import type { Reply } from '../family.ts'
import {
  appendHeader,
  getHeader,
  removeHeader,
  setHeader,
  type HeaderList,
} from '../header-list.ts'
import { overridesError } from '../proxy/messages.ts'
import { conditionalStatus } from '../response/validators.ts'
import { redirect, stop } from '../stop.ts'
import type { Runner } from './script.ts'

/** What a script's headers call for: its own response, with or without the body, or another. */
export type ScriptVerdict =
  | { kind: 'send'; status: number; headers: HeaderList; body: boolean }
  | Extract<Reply, { kind: 'stop' | 'internal' }>

/** Apache keeps these with the body. A script's other headers are those of `Header always`. */
const OF_THE_BODY = /^(content-(type|length|range|encoding)|location|etag|last-modified)$/
const OF_THE_CONNECTION =
  /^(connection|keep-alive|proxy-connection|te|trailer|transfer-encoding|upgrade)$/

function sortHeaders(exchange: Exchange, lines: HeaderList) {
  const always: HeaderList = []
  const own: HeaderList = []
  let status: number | undefined
  if (exchange.contentType !== null) own.push(['Content-Type', exchange.contentType])
  for (const [name, value] of lines) {
    const lower = name.toLowerCase()
    if (lower === 'status') status = parseInt(value, 10)
    else if (lower === 'set-cookie') always.push([name, value])
    else if (lower === 'content-type') {
      setHeader(
        own,
        name,
        value.replace(/^[^;]*/, (type) => type.toLowerCase()),
      )
    } else if (lower === 'content-length') {
      const trusted = exchange.env('ap_trust_cgilike_cl') !== undefined && /^\d+$/.test(value)
      if (trusted) setHeader(own, name, value)
    } else if (OF_THE_BODY.test(lower)) setHeader(own, name, value)
    else if (!OF_THE_CONNECTION.test(lower)) appendHeader(always, name, value)
  }
  exchange.alwaysHeaders.push(...always)
  return { status, own }
}

function unmetCondition(exchange: Exchange, own: HeaderList): 304 | 412 | null {
  const { method, status, headersIn, visit } = exchange
  if (status !== 200 || (method !== 'GET' && method !== 'HEAD')) return null
  // With no date of its own, a response is newer than any that the client can name.
  const modified = (Date.parse(getHeader(own, 'Last-Modified') ?? '') || Infinity) * 1000
  return conditionalStatus({ method, headersIn, visit, headersOut: own }, { modified })
}

/** Reads a script's headers as Apache does, and keeps in the exchange those that outlive the body. */
export function judgeResponse(
  exchange: Exchange,
  runner: Runner,
  lines: HeaderList,
): ScriptVerdict {
  const { status: given, own } = sortHeaders(exchange, lines)
  const status = given ?? exchange.status
  if (!(status >= 200 && status <= 999)) {
    return stop(500, `The script's status, ${getHeader(lines, 'Status')}, can't be sent.`)
  }
  const unmet = given === undefined ? unmetCondition(exchange, own) : null
  if (runner.kind === 'cgi') {
    if (unmet === 412) return stop(412, "The request's conditions don't hold.")
    const location = status === 200 && !unmet ? getHeader(own, 'Location') : undefined
    if (location?.startsWith('/')) return { kind: 'internal', target: location }
    if (location !== undefined) return redirect(302, location, 'The script redirects.')
  } else if (given !== undefined && exchange.status === 200 && overridesError(exchange, status)) {
    return stop(status, `The script answered ${status}, and ProxyErrorOverride is on.`)
  }
  if (unmet) setHeader(own, 'Content-Length', '0')
  if (status === 204) removeHeader(own, 'Content-Type')
  const body = !unmet && status !== 204 && status !== 304
  return { kind: 'send', status: unmet ?? status, headers: own, body }
}
