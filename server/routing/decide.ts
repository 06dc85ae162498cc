import { toText } from '../directives/bytes.ts'
import { planCache } from '../directives/cache/plan.ts'
import { errorDocuments } from '../directives/error-document.ts'
import { Pending, RequestFault } from '../directives/errors.ts'
import { Exchange, type Trace } from '../directives/exchange.ts'
import { redirect, stop, type Stop } from '../directives/family.ts'
import type { Files } from '../directives/files.ts'
import { setHeader } from '../directives/header-list.ts'
import { refuseLargeBody } from '../directives/limits/sizes.ts'
import { refuseSockets } from '../directives/proxy-socket.ts'
import type { SiteRequest } from '../directives/request.ts'
import type { ScriptVerdict } from '../directives/scripts/response.ts'
import { Settings } from '../directives/settings.ts'
import { mostInternalRedirects } from '../directives/url-path.ts'
import type { Step } from '../model/preview.ts'
import { challengeAnswer } from './acme-challenge.ts'
import { arrive, ArrivedVisit, type Arrival } from './arrival.ts'
import type { Decision } from './decision.ts'
import { runPhases } from './phases.ts'
import { fileResponse, pageResponse, stopResponse } from './responses.ts'
import type { RoutingTable } from './table.ts'
import { refuseKey } from './tls/key-guard.ts'

/** Before any other refusal or a redirect, Apache reads the body, and may find it too large. */
const DROPS_CONNECTION = [400, 408, 411, 413, 414, 500, 501, 503]

function fault(error: unknown): Stop {
  if (error instanceof Pending) throw error
  return stop(
    500,
    error instanceof RequestFault ? error.message : `Deciding failed: ${String(error)}`,
  )
}

function tooManyRedirects(exchange: Exchange): boolean {
  let count = 0
  for (let before = exchange.previous; before; before = before.previous) count++
  return count >= exchange.settings.get(mostInternalRedirects)
}

/** Runs a request and its internal redirects, to a decision or to the exchange that was stopped. */
function run(start: Exchange): Decision | { kind: 'stopped'; exchange: Exchange; answer: Stop } {
  let exchange = start
  try {
    let reply = runPhases(exchange)
    while (reply.kind === 'internal') {
      if (tooManyRedirects(exchange)) {
        throw new RequestFault(`The internal redirects don't end. The last was to ${reply.target}.`)
      }
      exchange.trace?.('rewrite', 'note', `The request starts over as ${reply.target}.`)
      exchange = exchange.redirected(reply.target)
      reply = runPhases(exchange)
    }
    reply = refuseSockets(exchange, reply) ?? reply
    if (reply.kind === 'page') return pageResponse(exchange, reply.body)
    if (reply.kind === 'script') return { ...reply, vhost: exchange.visit.server.vhost, exchange }
    if (reply.kind === 'proxy') {
      const { visit, proxy, headersIn: requestHeaders } = exchange
      return {
        kind: 'proxy',
        upstream: reply.upstream,
        route: reply.route,
        cache: planCache(exchange, reply.upstream, reply.route),
        vhost: visit.server.vhost,
        exchange,
        forward: proxy === 'forward',
        requestHeaders,
      }
    }
    const result =
      reply.kind === 'file'
        ? (refuseKey(exchange, reply.info) ?? fileResponse(exchange, reply.info))
        : reply
    return result.kind === 'stop' ? { kind: 'stopped', exchange, answer: result } : result
  } catch (error) {
    return { kind: 'stopped', exchange, answer: fault(error) }
  }
}

function withErrorDocument(exchange: Exchange, answer: Stop): Decision {
  const document = exchange.settings.get(errorDocuments).get(answer.status)
  if (!document) return stopResponse(exchange, answer)
  const value = document.value(exchange)
  exchange.trace?.('response', 'won', `${document.text} applies.`, document.source)
  if (document.kind === 'text') return stopResponse(exchange, answer, toText(value))
  if (document.kind === 'url') return stopResponse(exchange, redirect(302, value, answer.reason))
  exchange.status = answer.status
  exchange.setEnv('REQUEST_METHOD', exchange.method)
  const next = exchange.redirected(value)
  next.method = 'GET'
  if (answer.location !== undefined) setHeader(next.headersOut, 'Location', answer.location)
  const result = run(next)
  if (result.kind !== 'stopped') return result
  exchange.trace?.(
    'response',
    'lost',
    `That page fails too: ${result.answer.reason}`,
    document.source,
  )
  return stopResponse(exchange, answer)
}

function conclude(exchange: Exchange, answer: Stop): Decision {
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

function recorder(steps: Step[]): Trace {
  return (phase, outcome, text, source, captures) => {
    steps.push({ phase, outcome, text: toText(text), source, captures: captures?.map(toText) })
  }
}

/**
 * Decides what the server does with one request. It is a promise only while a password is checked.
 * Pass `steps` to have the reasons recorded there.
 */
export function decide(
  table: RoutingTable,
  request: SiteRequest,
  files: Files,
  steps?: Step[],
): Decision | Promise<Decision> {
  return decideArrived(arrive(table, request, files, steps), request, files, steps)
}

/** The rest of `decide`, once the server is chosen. */
export function decideArrived(
  arrival: Arrival,
  request: SiteRequest,
  files: Files,
  steps?: Step[],
): Decision | Promise<Decision> {
  const { method, headers } = request
  const { target, refusal } = arrival
  const recorded = steps?.length ?? 0

  // A retry keeps the server that was chosen, so a swap meanwhile can't mix two tables.
  const attempt = (): Decision | Promise<Decision> => {
    const visit = new ArrivedVisit(arrival, request, files)
    const exchange = new Exchange(visit, method, target, headers, steps && recorder(steps))
    try {
      if (refusal) return conclude(exchange, refusal)
      const result = challengeAnswer(exchange) ?? run(exchange)
      if (result.kind !== 'stopped') return result
      const skipsBody = !DROPS_CONNECTION.includes(result.answer.status)
      const tooLarge = skipsBody ? refuseLargeBody(result.exchange) : undefined
      return conclude(result.exchange, tooLarge ?? result.answer)
    } catch (error) {
      if (!(error instanceof Pending)) throw error
      steps?.splice(recorded)
      return error.ready.then(attempt)
    }
  }
  return attempt()
}

/** The answer for a request whose script called for a redirect, or for this server's error page. */
export async function decideAfterScript(
  decision: Extract<Decision, { kind: 'script' }>,
  verdict: Exclude<ScriptVerdict, { kind: 'send' }>,
): Promise<Decision> {
  const { exchange, variables } = decision
  try {
    if (tooManyRedirects(exchange)) {
      exchange.visit.failure = { status: 500, reason: "The scripts' redirects don't end." }
      return stopResponse(exchange, stop(500, exchange.visit.failure.reason))
    }
    if (verdict.kind === 'stop') return conclude(exchange, verdict)
    for (const [name, value] of variables) exchange.setEnv(name, value)
    const next = exchange.redirected(verdict.target)
    next.method = 'GET'
    const result = run(next)
    return result.kind === 'stopped' ? conclude(result.exchange, result.answer) : result
  } catch (error) {
    if (!(error instanceof Pending)) throw error
    return error.ready.then(() => decideAfterScript(decision, verdict))
  }
}

/** The answer for a request whose decision could not be carried out. */
export function decideFailure({ exchange }: Decision, status: number, reason: string): Decision {
  const answer = stop(status, reason)
  // A script may be an error document, but gets one try.
  const barred = exchange.visit.failure ? ['proxy', 'script'] : ['proxy']
  try {
    const decision = conclude(exchange, answer)
    if (!barred.includes(decision.kind)) return decision
  } catch (error) {
    if (!(error instanceof Pending)) throw error
  }
  return stopResponse(exchange, answer)
}
