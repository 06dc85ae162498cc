import type { Topic } from './topic.ts'

/** What one worker has seen of one upstream. Times are in milliseconds since 1970. */
export interface UpstreamRecord {
  id: string
  requests: number
  /** Requests in progress. */
  busy: number
  failures: number
  lastAnswer: number
  lastFailure: number
  /** Why it last failed. */
  reason: string | null
  /** It gets no requests before this time. */
  restsUntil: number
}

/** Asks for the records whose ids start with this text. */
export const upstreamRecords: Topic<string, UpstreamRecord[]> = { name: 'upstream-records' }

/** The ids of the members that fail their health checks. */
export const failingChecks: Topic<string[]> = { name: 'failing-checks' }
