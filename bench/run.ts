import { spawnSync } from 'node:child_process'
import { chmodSync, mkdtempSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { unusedPort } from '../test/support/unused-port.ts'
import { checkSample } from './check.ts'
import { createFixture, workloads, type Fixture } from './fixture.ts'
import { pace, quick } from './plan.ts'
import { pinToClientCore } from './processes.ts'
import { Results, type Recorder } from './results.ts'
import { apache } from './servers/apache.ts'
import { bareNode } from './servers/bare-node.ts'
import type { Running } from './servers/contender.ts'
import { hostyard } from './servers/hostyard.ts'
import { requestRate } from './wrk.ts'

const contenders = [hostyard, apache, bareNode]

const plan = { ...pace, counts: [10, quick ? 200 : 10_000], samples: quick ? 3 : 21 }

interface Entrant {
  running: Running
  fixture: Fixture
  port: number
  record: Recorder
}

function requireMachine(): void {
  const missing = ['wrk', 'taskset', 'pgrep'].filter((tool) => spawnSync(tool, ['--help']).error)
  if (missing.length === 0 && cpus().length >= 2) return
  console.error('The benchmark needs Linux with two cores, and wrk, taskset and pgrep on the PATH.')
  process.exit(1)
}

/** Rounds are interleaved, so that a busy moment of the machine falls on every server alike. */
async function applyLoad(entrants: Entrant[]): Promise<void> {
  for (let round = 0; round <= plan.rounds; round++) {
    console.error(round === 0 ? 'Warming up' : `Round ${round} of ${plan.rounds}`)
    for (const workload of workloads) {
      for (const { port, fixture, record } of entrants) {
        const rate = await requestRate(port, fixture, workload, plan.seconds)
        if (round > 0) record(`${workload.name}, req/s`, rate)
      }
    }
  }
}

requireMachine()
pinToClientCore()
const folder = mkdtempSync(join(tmpdir(), 'hostyard-bench-'))
// Some servers read the sites as another user.
chmodSync(folder, 0o755)
const results = new Results()
const entrants: Entrant[] = []
try {
  for (const count of plan.counts) {
    const fixture = createFixture(folder, count)
    for (const contender of contenders) {
      console.error(`Starting ${contender.name} with ${count} vhosts`)
      const port = await unusedPort()
      const record = results.recorder(contender.name, count)
      entrants.push({
        running: await contender.start(fixture, port, record),
        fixture,
        port,
        record,
      })
      await checkSample(port, fixture)
    }
  }
  await applyLoad(entrants)
  for (const { running } of entrants) await running.measure?.(plan.samples)
  console.log(`\n${cpus()[0]?.model}, Node ${process.version}. Median (lowest to highest).\n`)
  console.log(results.table(plan.counts))
} finally {
  for (const { running } of entrants) await running.stop()
  rmSync(folder, { recursive: true, force: true })
}
