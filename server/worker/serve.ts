import { STATUS_CODES, type IncomingMessage, type ServerResponse } from 'node:http'
import type { RequestHeaders, SiteRequest } from '../directives/request.ts'
import { decide, decideAfterScript, decideFailure } from '../routing/decide.ts'
import type { Decided } from '../routing/decision.ts'
import { throughCache } from './cache/through-cache.ts'
import { sendFile } from './content/send-file.ts'
import { sendListing, sendText } from './content/send-page.ts'
import type { WorkerContext } from './context.ts'
import { CachedDecision } from './decision-cache/cached-decision.ts'
import { sendCached } from './decision-cache/send-cached.ts'
import { cutShort, type Delivery } from './delivery.ts'
import { Transaction } from './transaction.ts'
import type { Failure } from './transaction.ts'
import { runScript } from './gateway/run-script.ts'
import { connectionOf, type Connection } from './http/connection.ts'
import { Http2Request } from './http/http2-request.ts'
import { isAmbiguous } from './http/incoming.ts'
import { keepAliveOf, settleKeepAlive } from './limits/keep-alive.ts'
import { passUpstream } from './proxy/pass-upstream.ts'

/** Bounds the round of a file that keeps changing, or of an error document that fails too. */
const MOST_RETRIES = 4

/** As in Apache: what follows a malformed request on its connection can't be trusted. */
const ENDS_CONNECTION = new Set<number | undefined>([400, 414])

/** Answers one request: the engine decides, and this carries the decision out. */
export function serve(
  worker: WorkerContext,
  incoming: IncomingMessage,
  response: ServerResponse,
  refusal?: number,
): void {
  const connection = connectionOf(incoming.socket)
  // A client with no address has gone, and no access rule could judge it.
  if (connection.client === '' || connection.socket.destroyed) return void response.destroy()
  connection.spent = worker.spent
  const request = siteRequest(worker, incoming, connection)
  const delivery = new Transaction(worker, connection, incoming, response, request)
  const arrived = performance.now()
  if (refusal || isAmbiguous(incoming)) sendBare(delivery, refusal ?? 400)
  else {
    const answer =
      worker.decisions?.answer(request, arrived) ??
      decide(worker.table, request, worker.environment)
    if (answer instanceof CachedDecision) repeat(delivery, answer)
    else carryOutWhenMade(delivery, answer)
  }
  worker.records.watch(delivery, arrived)
}

/** On any trouble the engine decides anew, since an error page would change what is shared. */
function repeat(delivery: Delivery, cached: CachedDecision): void {
  if (!sendCached(delivery, cached)) decideAfresh(delivery)
}

function siteRequest(
  { rates }: WorkerContext,
  incoming: IncomingMessage,
  connection: Connection,
): SiteRequest {
  const { headers } = incoming
  // Node makes an array of this one header, and a string of every other.
  const cookies = headers['set-cookie']
  const joined = Array.isArray(cookies) ? { ...headers, 'set-cookie': cookies.join(', ') } : headers
  return {
    ip: connection.ip,
    port: connection.port,
    client: connection.client,
    clientPort: connection.clientPort,
    tls: connection.tls,
    method: incoming.method ?? '',
    target: incoming.url ?? '',
    version:
      incoming instanceof Http2Request ? '2.0' : incoming.httpVersion === '1.0' ? '1.0' : '1.1',
    headers: joined as RequestHeaders,
    headerCount: incoming.rawHeaders.length / 2 || undefined,
    meter: rates.meter,
  }
}

function decideAfresh(delivery: Delivery): void {
  const { worker, request } = delivery
  carryOutWhenMade(delivery, decide(worker.table, request, worker.freshEnvironment()))
}

function carryOutWhenMade(delivery: Delivery, decided: Decided | Promise<Decided>): void {
  if (decided instanceof Promise) void decided.then((made) => carryOut(delivery, made))
  else carryOut(delivery, decided)
}

function carryOut(delivery: Delivery, decided: Decided): void {
  const { decision, exchange } = (delivery.decided = decided)
  if (delivery.connection.socket.destroyed || delivery.response.destroyed) return
  delivery.worker.records.decided(delivery, decided)
  settleKeepAlive(delivery, keepAliveOf(exchange))
  if (ENDS_CONNECTION.has(exchange.visit.failure?.status)) delivery.response.shouldKeepAlive = false
  try {
    if (decision.kind === 'proxy') {
      const refuse = (failure: Failure) => fail(delivery, decided, failure)
      if (decision.cache)
        return throughCache(delivery, { decision, exchange }, decision.cache, refuse)
      return passUpstream(delivery, { decision, exchange }, refuse)
    }
    if (decision.kind === 'script') {
      return void runScript(
        delivery,
        { decision, exchange },
        {
          fail: (failure) => fail(delivery, decided, failure),
          async follow(verdict) {
            // The engine bounds these redirects.
            delivery.retries ||= 1
            carryOut(delivery, await decideAfterScript({ decision, exchange }, verdict))
          },
        },
      )
    }
    if (decision.kind === 'listing') {
      return void sendListing(delivery, { decision, exchange }, (failure) =>
        fail(delivery, decided, failure),
      )
    }
    if (decision.kind !== 'file') return sendText(delivery, decision)
    const outcome = sendFile(delivery, decision)
    if (outcome === 'sent') return
    if (outcome !== 'changed') return fail(delivery, decided, outcome)
    // The decision came from a cached view of the disk, and its headers describe another file.
    if (++delivery.retries < MOST_RETRIES) return decideAfresh(delivery)
    fail(delivery, decided, { status: 503, reason: `${decision.path} keeps changing.` })
  } catch (error) {
    const reason = `The response can't be sent: ${String(error)}`
    if (delivery.response.headersSent) cutShort(delivery, reason)
    else fail(delivery, decided, { status: 500, reason })
  }
}

function fail(delivery: Delivery, decided: Decided, { status, reason }: Failure): void {
  // A response whose headers were rejected keeps their status line.
  delivery.response.statusMessage = ''
  if (++delivery.retries <= MOST_RETRIES) {
    return carryOut(delivery, decideFailure(decided, status, reason))
  }
  delivery.worker.errorLog.add(reason, delivery)
  sendBare(delivery, status)
}

/** The answer that depends on no config. */
function sendBare({ response }: Delivery, status: number): void {
  const body = `${status} ${STATUS_CODES[status]}\n`
  response.shouldKeepAlive = false
  response.writeHead(status, { 'Content-Type': 'text/plain', 'Content-Length': body.length })
  response.end(body)
}
