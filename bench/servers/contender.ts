import type { Served } from '../check.ts'
import type { Fixture, Move } from '../fixture.ts'
import type { Recorder, ServerName } from '../results.ts'

/** What one server is given: its sites, a port on 127.0.0.1, and an empty folder. */
export interface Seat extends Served {
  folder: string
  record: Recorder
}

export interface Prepared {
  command: string[]
  /** Gets an edit ready, and gives the step that applies it, which alone is timed. */
  stage?(move: Move): Promise<(pid: number) => unknown>
}

/** A server to measure. To add one, write its file and list it in `run.ts`. */
export interface Contender<Ready extends Prepared = Prepared> {
  name: ServerName
  versionCommand: string[]
  lacks?(fixture: Fixture): boolean
  prepare(seat: Seat): Ready | Promise<Ready>
}
