import { toText } from '../directives/bytes.ts'
import { errorDocuments } from '../directives/error-document.ts'
import type { Exchange } from '../directives/exchange.ts'
import { redirect, type Stop } from '../directives/family.ts'
import { setHeader } from '../directives/header-list.ts'
import { Settings } from '../directives/settings.ts'
import type { Decided } from './decision.ts'
import { stopResponse } from './responses.ts'
import { fault, run, tooManyRedirects } from './run-request.ts'

function withErrorDocument(exchange: Exchange, answer: Stop): Decided {
  const document = exchange.settings.get(errorDocuments).get(answer.status)
  if (!document) return stopResponse(exchange, answer)
  const value = document.value(exchange)
  exchange.trace?.('response', 'won', `${document.text} applies.`, document.source)
  if (document.kind === 'text') return stopResponse(exchange, answer, toText(value))
  if (document.kind === 'url') return stopResponse(exchange, redirect(302, value, answer.reason))
  if (tooManyRedirects(exchange)) return stopResponse(exchange, answer)
  exchange.status = answer.status
  exchange.setEnv('REQUEST_METHOD', exchange.method)
  const next = exchange.redirected(value)
  next.method = 'GET'
  if (answer.location !== undefined) setHeader(next.headersOut, 'Location', answer.location)
  const result = run(next)
  if ('decision' in result) return result
  if (result.answer.overrides) return conclude(result.exchange, result.answer)
  exchange.trace?.(
    'response',
    'lost',
    `That page fails too: ${result.answer.reason}`,
    document.source,
  )
  return stopResponse(exchange, answer)
}

/** Answers a request that was stopped, with its error document if it has one. */
export function conclude(exchange: Exchange, answer: Stop): Decided {
  const { status, reason, source, location, entry } = answer
  const phase = status === 401 || status === 403 || status === 407 ? 'access' : 'map'
  exchange.trace?.(phase, location === undefined ? 'refused' : 'won', reason, source)
  if (status >= 400) exchange.visit.failure = { status, reason: toText(reason), entry }
  try {
    return withErrorDocument(exchange, answer)
  } catch (error) {
    // The directives that shape a response have failed themselves, so this one goes without them.
    const failure = fault(error)
    exchange.settings = new Settings()
    return stopResponse(exchange, failure)
  }
}
