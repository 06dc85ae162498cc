import { writeFileSync } from 'node:fs'
import type { Prepared, Seat } from './contender.ts'

/** Writes a config file, for a server that takes an edit by reading it again on a signal. */
export function signalled(
  seat: Seat,
  file: string,
  configOf: (seat: Seat) => string,
  signal: NodeJS.Signals,
): Prepared['stage'] {
  writeFileSync(file, configOf(seat))
  return (moved) => {
    writeFileSync(file, configOf({ ...seat, fixture: { ...seat.fixture, moved } }))
    return Promise.resolve((pid) => process.kill(pid, signal))
  }
}
