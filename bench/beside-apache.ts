import { chmodSync, mkdtempSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { unusedPort } from '../test/support/unused-port.ts'
import { createFixture, type Fixture, type Workload } from './fixture.ts'
import { pace } from './plan.ts'
import { Results, type Recorder } from './results.ts'
import { apache } from './servers/apache.ts'
import type { Running } from './servers/contender.ts'
import { hostyard } from './servers/hostyard.ts'
import { requestRate } from './wrk.ts'

const SITES = 10

type Entrant = Running & { port: number; record: Recorder }

interface Contest {
  workload: Workload
  /** Sets the sites' files up, and gives the directives that every site has. */
  prepare(fixture: Fixture): string[]
  /** Runs after each server's turn. It may throw if the turn was not a fair one. */
  afterTurn?(warm: boolean): void
  measureMore?(entrant: Entrant): Promise<void>
}

/** Runs one workload on Hostyard and on Apache in interleaved rounds, and prints the results. */
export async function besideApache(contest: Contest): Promise<void> {
  const { workload } = contest
  const folder = mkdtempSync(join(tmpdir(), 'hostyard-bench-'))
  // Apache reads the sites as another user.
  chmodSync(folder, 0o755)
  const results = new Results()
  const entrants: Entrant[] = []
  try {
    const sites = createFixture(folder, SITES)
    const fixture = { ...sites, directives: contest.prepare(sites) }
    for (const contender of [hostyard, apache]) {
      const port = await unusedPort()
      const running = await contender.start(fixture, port, () => {})
      entrants.push({ ...running, port, record: results.recorder(contender.name, SITES) })
    }
    for (let round = 0; round <= pace.rounds; round++) {
      for (const { port, record } of entrants) {
        const rate = await requestRate(port, fixture, workload, pace.seconds)
        contest.afterTurn?.(round > 0)
        if (round > 0) record(`${workload.name}, req/s`, rate)
      }
    }
    for (const entrant of entrants) await contest.measureMore?.(entrant)
    console.log(`\n${cpus()[0]?.model}, Node ${process.version}. Median (lowest to highest).\n`)
    console.log(results.table([SITES]))
  } finally {
    for (const entrant of entrants) await entrant.stop()
    rmSync(folder, { recursive: true, force: true })
  }
}
