import { toText } from '../directives/bytes.ts'
import type { Environment } from '../directives/environment.ts'
import { errorDocuments } from '../directives/error-document.ts'
import { Pending } from '../directives/errors.ts'
import { Exchange, type Trace, type Visit } from '../directives/exchange.ts'
import { setHeader } from '../directives/header-list.ts'
import { refuseLargeBody } from '../directives/limits/sizes.ts'
import type { SiteRequest } from '../directives/request.ts'
import type { ScriptVerdict } from '../directives/scripts/response.ts'
import { Settings } from '../directives/settings.ts'
import { redirect, stop, type Stop } from '../directives/stop.ts'
import type { Step } from '../model/preview.ts'
import { arrive, ArrivedVisit, type Arrival } from './arrival.ts'
import type { Decided, Decision } from './decision.ts'
import { stopResponse } from './responses.ts'
import { fault, run, tooManyRedirects } from './run-request.ts'
import type { RoutingTable } from './table.ts'

/** Before any other refusal or a redirect, Apache reads the body, and may find it too large. */
const DROPS_CONNECTION = [400, 408, 411, 413, 414, 500, 501, 503]

function recorder(steps: Step[]): Trace {
  return (phase, outcome, text, source, captures) => {
    steps.push({ phase, outcome, text: toText(text), source, captures: captures?.map(toText) })
  }
}

/**
 * Decides what the server does with one request. It is a promise only while a password or a slow match is awaited.
 * Pass `steps` to have the reasons recorded there.
 */
export function decide(
  table: RoutingTable,
  request: SiteRequest,
  environment: Environment,
  steps?: Step[],
): Decided | Promise<Decided> {
  return decideArrived(arrive(table, request, environment, steps), request, environment, steps)
}

/** The rest of `decide`, once the server is chosen. */
export function decideArrived(
  arrival: Arrival,
  request: SiteRequest,
  environment: Environment,
  steps?: Step[],
): Decided | Promise<Decided> {
  const { method, headers } = request
  const { target, refusal } = arrival
  const recorded = steps?.length ?? 0

  // A retry keeps the server that was chosen, so a swap meanwhile can't mix two tables.
  const attempt = (slowMatches: Visit['slowMatches']): Decided | Promise<Decided> => {
    const visit = new ArrivedVisit(arrival, request, environment)
    visit.slowMatches = slowMatches
    visit.mayWait = true
    const exchange = new Exchange(visit, method, target, headers, steps && recorder(steps))
    try {
      if (refusal) return answerStop(exchange, refusal)
      const result = challengeAnswer(exchange) ?? run(exchange)
      if ('decision' in result) return result
      const skipsBody = !DROPS_CONNECTION.includes(result.answer.status)
      const tooLarge = skipsBody ? refuseLargeBody(result.exchange) : undefined
      return answerStop(result.exchange, tooLarge ?? result.answer)
    } catch (error) {
      if (!(error instanceof Pending)) throw error
      steps?.splice(recorded)
      return error.ready.then(() => attempt(visit.slowMatches))
    } finally {
      visit.mayWait = false
    }
  }
  return attempt(null)
}

/** The answer for a request whose script called for a redirect, or for this server's error page. */
export async function decideAfterScript(
  decided: Decided<'script'>,
  verdict: Exclude<ScriptVerdict, { kind: 'send' }>,
): Promise<Decided> {
  const { decision, exchange } = decided
  try {
    if (tooManyRedirects(exchange)) {
      exchange.visit.failure = { status: 500, reason: "The scripts' redirects don't end." }
      return stopResponse(exchange, stop(500, exchange.visit.failure.reason))
    }
    if (verdict.kind === 'stop') return answerStop(exchange, verdict)
    for (const [name, value] of decision.variables) exchange.setEnv(name, value)
    const next = exchange.redirected(verdict.target)
    next.method = 'GET'
    const result = run(next)
    return 'decision' in result ? result : answerStop(result.exchange, result.answer)
  } catch (error) {
    if (!(error instanceof Pending)) throw error
    return error.ready.then(() => decideAfterScript(decided, verdict))
  }
}

/** The answer for a request whose decision could not be carried out. */
export function decideFailure({ exchange }: Decided, status: number, reason: string): Decided {
  const answer = stop(status, reason)
  // A script may be an error document, but gets one try.
  const barred = exchange.visit.failure ? ['proxy', 'script'] : ['proxy']
  try {
    const decided = answerStop(exchange, answer)
    if (!barred.includes(decided.decision.kind)) return decided
  } catch (error) {
    if (!(error instanceof Pending)) throw error
  }
  return stopResponse(exchange, answer)
}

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
  if (result.answer.overrides) return answerStop(result.exchange, result.answer)
  exchange.trace?.(
    'response',
    'lost',
    `That page fails too: ${result.answer.reason}`,
    document.source,
  )
  return stopResponse(exchange, answer)
}

/** Answers a request that was stopped, with its error document if it has one. */
function answerStop(exchange: Exchange, answer: Stop): Decided {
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

const CHALLENGE_PREFIX = '/.well-known/acme-challenge/'

/** No directive has a say in this answer. Any other token is a path like every other. */
function challengeAnswer(exchange: Exchange): Decided | undefined {
  const { uri, method, visit } = exchange
  if (!uri.startsWith(CHALLENGE_PREFIX)) return undefined
  const body = visit.environment.challengeProof(uri.slice(CHALLENGE_PREFIX.length))
  if (body === undefined || (method !== 'GET' && method !== 'HEAD')) return undefined
  exchange.trace?.(
    'map',
    'won',
    'A certificate order is waiting for this token, so its proof is sent ahead of every rule.',
  )
  const decision: Decision = {
    kind: 'page',
    vhostId: visit.server.vhost?.id ?? null,
    status: 200,
    headers: [
      ['Cache-Control', 'no-store'],
      ['Content-Length', String(body.length)],
      ['Content-Type', 'text/plain'],
    ],
    compress: null,
    body,
  }
  return { decision, exchange }
}
