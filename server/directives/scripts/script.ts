import type { Upstream } from '../proxy/balancer.ts'

export interface CgiLimits {
  /** Scripts that one worker runs at once. */
  concurrency: number
  /** Milliseconds that one script may run. */
  time: number
  /** Null for Hostyard's own. */
  user: { uid: number; gid: number } | null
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
  variables: Map<string, string>
}
