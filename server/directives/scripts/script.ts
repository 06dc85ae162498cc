import type { CgiLimits } from '../environment.ts'
import type { Upstream } from '../proxy/upstream.ts'

export const CGI_IS_OFF = 'CGI is off unless "hostyard serve" is given --allow-cgi.'
export const USUAL_CGI_LIMITS: CgiLimits = { concurrency: 16, time: 60_000, user: null }

export function isCgiHandler(name: string): boolean {
  return name === 'cgi-script' || name === 'application/x-httpd-cgi'
}

export type Runner =
  /** `timeout` is the longest silence, in milliseconds. */
  | { kind: 'fastcgi'; server: Upstream; timeout: number }
  | { kind: 'cgi'; file: string; args: string[]; limits: CgiLimits }

/** A script to run for a request. */
export interface ScriptReply {
  kind: 'script'
  /** The FastCGI URL, or `cgi:` and the program's path. */
  upstream: string
  /** Null if only the FastCGI server can see it. */
  file: string | null
  runner: Runner
  /** Bytes. `CONTENT_LENGTH` is settled when the body is read. */
  variables: [name: string, value: string][]
}
