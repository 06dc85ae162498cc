import type { Topic } from './topic.ts'
import type { Tally } from './tally.ts'

/** Stands for the main server where a vhost's id would. */
export const MAIN_SERVER = 'main-server'

export const LONGEST_TARGET = 2000

/** One request in detail. What came from the client is bytes, unescaped, and cut to a length. */
export interface Seen {
  vhostId: string
  time: number
  ip: string
  port: number
  scheme: 'http' | 'https'
  client: string
  host: string | null
  method: string
  target: string
  status: number
  /** Null where requests aren't logged. The target then has no query. */
  logged: {
    bytes: number
    milliseconds: number
    user: string | null
    referer: string | null
    userAgent: string | null
    trouble: string | null
  } | null
}

export interface Unclaimed {
  name: string
  ip: string
  port: number
  requests: number
}

/** What a worker has seen since its last report. */
export interface Report {
  tallies: [vhostId: string, tally: Tally][]
  seen: Seen[]
  /** How many requests were only counted. */
  skipped: number
  unclaimed: Unclaimed[]
}

/** Sent unasked, a few times a second at most. */
export const reported: Topic<Report> = { name: 'traffic' }

/** Asks for a report now. `details` leaves the tallies for later, since they may be thousands. */
export const takeReport: Topic<'all' | 'details', Report> = { name: 'take-traffic' }

export interface LogTrouble {
  path: string
  /** A site that names the file, or null for one of Hostyard's own. */
  vhostId: string | null
  /** Null says that it can be written again. */
  message: string | null
}

export const logTrouble: Topic<LogTrouble> = { name: 'log-trouble' }
