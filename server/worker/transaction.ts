import type { IncomingMessage, ServerResponse } from 'node:http'
import type { Exchange } from '../directives/exchange.ts'
import type { SiteRequest } from '../directives/request.ts'
import type { Decided, Decision } from '../routing/decision.ts'
import type { RoutingTable } from '../routing/table.ts'
import type { Connection } from './http/connection.ts'

/** A decision that the decision cache holds. */
interface Repeated {
  vhostId: string | null
  unclaimed: boolean
  decisionFor(request: SiteRequest): Decided
}

/** One request and its response. The worker's own parts, such as its logs, see only its table. */
export class Transaction<Worker = { table: RoutingTable }> {
  /** Set if a prepared response was sent. */
  repeated: Repeated | null = null
  /** How many decisions could not be carried out. */
  retries = 0
  /** The first thing that went wrong on its way, for the live log. */
  remark: string | undefined = undefined
  /** The size of the response's body, if a log has had it counted. */
  bodyBytes: number | undefined = undefined
  private tried: Decided | null = null

  constructor(
    readonly worker: Worker,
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
