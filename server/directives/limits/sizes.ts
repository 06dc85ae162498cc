import { anywhere, parseCount, SERVER, value } from '../definition.ts'
import type { Exchange } from '../exchange.ts'
import type { Family } from '../family.ts'
import type { SiteRequest } from '../request.ts'
import { speaksFastCgi } from '../scripts/fastcgi-url.ts'
import { setting, type Settings } from '../settings.ts'
import type { Source } from '../../model/source.ts'
import { stop, type Stop } from '../stop.ts'

interface Limit {
  most: number
  source?: Source
}

const longestLine = setting<Limit>({ most: 8190 })
const longestField = setting<Limit>({ most: 8190 })
const mostFields = setting<Limit>({ most: 100 })
const largestBody = setting<Limit>({ most: 1024 ** 3 })

const USUAL_HEAD = 64 * 1024
const LARGEST_HEAD = 1024 * 1024

const exactly = (word: string, { source }: { source: Source }) => ({
  most: parseCount(word),
  source,
})

function unlessZero(word: string, scope: { source: Source }): Limit {
  const limit = exactly(word, scope)
  return limit.most === 0 ? { ...limit, most: Infinity } : limit
}

/** The most bytes that the request line and all headers may have together. */
export function headLimit(settings: Settings): number {
  const roomy = settings.get(longestLine).most + 4 * settings.get(longestField).most
  return Math.min(LARGEST_HEAD, Math.max(USUAL_HEAD, roomy))
}

/** Apache never limits a body that it passes to an HTTP upstream. Here only the default doesn't. */
export function bodyLimit({ settings }: Exchange, goesTo: 'upstream' | 'here'): number {
  return goesTo === 'upstream' && !settings.has(largestBody)
    ? Infinity
    : settings.get(largestBody).most
}

export function refuseLargeBody(exchange: Exchange): Stop | undefined {
  const length = exchange.visit.request.headers['content-length']
  // An error document is sent whatever the body.
  if (length === undefined || exchange.status !== 200) return undefined
  const passed = exchange.proxy && !speaksFastCgi(exchange.filename?.slice('proxy:'.length) ?? '')
  return Number(length) > bodyLimit(exchange, passed ? 'upstream' : 'here')
    ? bodyTooLarge(exchange)
    : undefined
}

export function bodyTooLarge({ settings }: Exchange): Stop {
  const { most, source } = settings.get(largestBody)
  return stop(413, `The body is larger than the ${most} bytes of LimitRequestBody.`, source)
}

/** `settings` are the primary's, since Apache reads all this before it knows the host name. */
export function refuseLongHead(request: SiteRequest, settings: Settings): Stop | undefined {
  const { method, target, version, headers, headerCount } = request
  const line = settings.get(longestLine)
  if (method.length + target.length + '  HTTP/1.1'.length > line.most + 1) {
    const reason = `The request line is longer than the ${line.most} bytes of LimitRequestLine.`
    return stop(414, reason, line.source)
  }
  const status = version === '2.0' ? 431 : 400
  const field = settings.get(longestField)
  let count = 0
  for (const name in headers) {
    count++
    if (name.length + ': '.length + (headers[name]?.length ?? 0) <= field.most + 1) continue
    const reason = `The header ${name.slice(0, 50)} is longer than the ${field.most} bytes of LimitRequestFieldSize.`
    return stop(status, reason, field.source)
  }
  const fields = settings.get(mostFields)
  if ((headerCount ?? count) <= fields.most) return undefined
  const reason = `The request has more headers than the ${fields.most} of LimitRequestFields.`
  return stop(status, reason, fields.source)
}

export const sizeLimits: Family = {
  module: 'core',
  directives: [
    {
      name: 'LimitRequestLine',
      ...SERVER,
      help: "The longest request line, 8190 by default. The primary's value holds for its address.",
      ...value(longestLine, 'bytes', exactly),
    },
    {
      name: 'LimitRequestFieldSize',
      ...SERVER,
      help: "The longest header, 8190 by default. The primary's value holds for its address.",
      ...value(longestField, 'bytes', exactly),
    },
    {
      name: 'LimitRequestFields',
      ...SERVER,
      help: "The most headers, 100 by default, or 0 for any number. The primary's value holds for its address.",
      ...value(mostFields, 'number', unlessZero),
    },
    {
      name: 'LimitRequestBody',
      ...anywhere(),
      help: 'The largest request body, 1 GiB by default, or 0 for any size.',
      ...value(largestBody, 'bytes', unlessZero),
    },
  ],
  handle: refuseLargeBody,
}
