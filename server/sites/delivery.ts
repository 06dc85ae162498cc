import type { IncomingMessage, ServerResponse } from 'node:http'
import type { SiteRequest } from '../directives/request.ts'
import type { Decision } from '../routing/decision.ts'
import type { Connection } from './http/connection.ts'
import type { Site } from './site.ts'

/** One request on its way through a worker. */
export interface Delivery {
  site: Site
  connection: Connection
  incoming: IncomingMessage
  response: ServerResponse
  request: SiteRequest
  /** The last decision that was tried, or null before the first. */
  decision: Decision | null
  /** How many decisions could not be carried out. */
  setbacks: number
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
  delivery.site.errorLog.add(reason, delivery)
  delivery.response.destroy()
}
