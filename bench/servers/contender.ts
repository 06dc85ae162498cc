import type { Fixture } from '../fixture.ts'
import type { Recorder } from '../results.ts'

/** A server to measure. To add one, write its file and list it in `run.ts`. */
export interface Contender {
  name: string
  /** Serves the fixture on `127.0.0.1:port`, from the servers' core, with no access log. */
  start(fixture: Fixture, port: number, record: Recorder): Promise<Running>
}

export interface Running {
  /** Of the process that was started. Its children are the workers. */
  pid: number
  /** Takes the measures that are this server's own, after the load. */
  measure?(samples: number): Promise<void>
  stop(): Promise<void>
}
