import type { Source } from '../model/source.ts'

/** One message for the error log. */
export interface ErrorEntry {
  module: string
  level: 'error' | 'info'
  /** As bytes. */
  message: string
}

/** Ends a request with an error or a redirect. */
export interface Stop {
  kind: 'stop'
  status: number
  /** For the log and the preview, never for the client. */
  reason: string
  source: Source | undefined
  location?: string
  /** What the error log is told in place of the reason. */
  entry?: ErrorEntry
  /** Whether it is sent even in place of an error document, as mod_rewrite's answers are. */
  overrides?: true
}

export function stop(status: number, reason: string, source?: Source): Stop {
  return { kind: 'stop', status, reason, source }
}

export function redirect(status: number, location: string, reason: string, source?: Source): Stop {
  return { kind: 'stop', status, reason, source, location }
}
