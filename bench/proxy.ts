import { chmodSync, mkdtempSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { unusedPort } from '../test/support/unused-port.ts'
import { createFixture } from './fixture.ts'
import { pinToClientCore } from './processes.ts'
import { measureTransfers } from './proxy-transfers.ts'
import { PROXIED, startApp } from './proxy-upstream.ts'
import { Results, type Recorder } from './results.ts'
import { apache } from './servers/apache.ts'
import type { Running } from './servers/contender.ts'
import { hostyard } from './servers/hostyard.ts'
import { requestRate } from './wrk.ts'

const SITES = 10

const { values } = parseArgs({ options: { quick: { type: 'boolean' } } })
const plan = values.quick
  ? { rounds: 1, seconds: 2, mebibytes: 128 }
  : { rounds: 5, seconds: 5, mebibytes: 1024 }

pinToClientCore()
const folder = mkdtempSync(join(tmpdir(), 'hostyard-bench-'))
chmodSync(folder, 0o755)
const app = await startApp()
const fixture = { ...createFixture(folder, SITES), directives: [`ProxyPass /app/ ${app.url}/`] }
const results = new Results()
const entrants: (Running & { port: number; record: Recorder })[] = []
try {
  for (const contender of [hostyard, apache]) {
    const port = await unusedPort()
    const running = await contender.start(fixture, port, () => {})
    entrants.push({ ...running, port, record: results.recorder(contender.name, SITES) })
  }
  for (let round = 0; round <= plan.rounds; round++) {
    for (const { port, record } of entrants) {
      const rate = await requestRate(port, fixture, PROXIED, plan.seconds)
      if (round > 0) record(`${PROXIED.name}, req/s`, rate)
    }
  }
  for (const entrant of entrants) await measureTransfers(entrant, plan.mebibytes)
  console.log(`\n${cpus()[0]?.model}, Node ${process.version}. Median (lowest to highest).\n`)
  console.log(results.table([SITES]))
} finally {
  for (const entrant of entrants) await entrant.stop()
  await app.stop()
  rmSync(folder, { recursive: true, force: true })
}
