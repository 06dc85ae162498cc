import type { Files, Pem } from './files.ts'
import type { MatchQueue } from './pattern/match-queue.ts'

export interface CgiLimits {
  /** Scripts that one worker runs at once. */
  concurrency: number
  /** Milliseconds that one script may run. */
  time: number
  /** Null for Hostyard's own. */
  user: { uid: number; gid: number } | null
}

/** It may forget any entry, but not the one that was just set. */
export interface Cache<Value> {
  get(key: string): Value | undefined
  set(key: string, value: Value): unknown
}

/**
 * All that a decision reads besides the config and the request. Two processes with equal
 * environments decide alike, and whoever wraps one learns what a decision rests on.
 */
export interface Environment {
  readonly files: Files
  /** Milliseconds since 1970. */
  now(): number
  /** Unlike `now`, a yes holds for good, so a decision that rests on one can be cached. */
  hasPassed(time: number): boolean
  /** From 0 up to, but not including, 1. */
  random(): number
  /** Null while CGI is off. No config can turn it on, so editing the config runs no program. */
  cgiLimits(): CgiLimits | null
  /** The proof for an HTTP-01 token that an authority is about to ask for. */
  challengeProof(token: string): string | undefined
  /** Whether a password fits a hash, by a digest of both. Those hashes are slow by design. */
  readonly passwordChecks: Cache<boolean>
  /** The files of each key pair as they last were, to serve while a renewal is half written. */
  readonly lastGoodPairs: Cache<Map<string, { value: Pem }>>
  /** Where slow matches wait. Only if it overflows does it bear on a result. */
  readonly matchQueue: MatchQueue
}
