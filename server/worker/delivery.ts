import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Exchange } from '../directives/exchange.ts'
import type { SiteRequest } from '../directives/request.ts'
import type { Decided, Decision, HeaderList } from '../routing/decision.ts'
import type { WorkerContext } from './context.ts'
import type { CachedDecision } from './decision-cache/cached-decision.ts'
import type { Connection } from './http/connection.ts'

/** One request on its way through a worker. */
export class Delivery {
  /** Set if a prepared response was sent. */
  repeated: CachedDecision | null = null
  /** How many decisions could not be carried out. */
  retries = 0
  /** The first thing that went wrong on its way, for the live log. */
  remark: string | undefined = undefined
  /** The size of the response's body, if a log has had it counted. */
  bodyBytes: number | undefined = undefined
  private tried: Decided | null = null

  constructor(
    readonly worker: WorkerContext,
    readonly connection: Connection,
    readonly incoming: IncomingMessage,
    readonly response: ServerResponse,
    readonly request: SiteRequest,
  ) {}

  /** The last one that was tried, or null before the first. A repeated one is made only if asked for. */
  get decided(): Decided | null {
    return (this.tried ??= this.repeated?.decisionFor(this.request) ?? null)
  }

  set decided(decided: Decided | null) {
    this.tried = decided
  }

  get decision(): Decision | undefined {
    return this.decided?.decision
  }

  get exchange(): Exchange | undefined {
    return this.decided?.exchange
  }
}

/** Why a decision could not be carried out, while nothing has been sent yet. */
export interface Failure {
  status: number
  /** For the error log. */
  reason: string
}

export type DecisionOf<Kind extends Decision['kind']> = Extract<Decision, { kind: Kind }>

/** Ends a response that has begun and can't be finished, so that the client sees it as cut short. */
export function cutShort(delivery: Delivery, reason: string): void {
  delivery.worker.errorLog.add(reason, delivery)
  delivery.response.destroy()
}

/** Throws, with nothing sent, if a header holds a character that HTTP doesn't allow. */
export function writeHead(response: ServerResponse, status: number, headers: Readonly<HeaderList>) {
  // Node only reads the list, though its type doesn't say so.
  response.writeHead(status, headers as HeaderList)
}
