import type { Readable } from 'node:stream'

/** What a script is given. It yields its output, and throws `ScriptFailure`. */
export interface Job {
  variables: ReadonlyMap<string, string>
  body: Readable | null
  /** Takes what the script writes to its standard error. */
  log: (bytes: Buffer) => void
  /** Aborted when the client leaves. */
  signal: AbortSignal
}

/** The message is for the error log. */
export class ScriptFailure extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message)
  }
}
