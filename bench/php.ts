import { chmodSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { phpHandler, startPhpFpm } from '../test/support/php-fpm.ts'
import { unusedPort } from '../test/support/unused-port.ts'
import { bodyOf, createFixture, rootOf, type Workload } from './fixture.ts'
import { pinToClientCore } from './processes.ts'
import { Results, type Recorder } from './results.ts'
import { apache } from './servers/apache.ts'
import type { Running } from './servers/contender.ts'
import { hostyard } from './servers/hostyard.ts'
import { requestRate } from './wrk.ts'

const SITES = 10
const SCRIPT: Workload = { name: 'PHP 1 KiB', path: '/small.php', bytes: 1024 }

const { values } = parseArgs({ options: { quick: { type: 'boolean' } } })
const plan = values.quick ? { rounds: 1, seconds: 2 } : { rounds: 5, seconds: 5 }

// PHP-FPM shares the client's core, so that the server has the other to itself.
pinToClientCore()
const folder = mkdtempSync(join(tmpdir(), 'hostyard-bench-'))
chmodSync(folder, 0o755)
const fpm = await startPhpFpm({ 'opcache.enable': 'on' })
const fixture = { ...createFixture(folder, SITES), directives: [phpHandler(fpm.unix)] }
for (let site = 0; site < SITES; site++) {
  writeFileSync(join(rootOf(fixture, site), SCRIPT.path), bodyOf(site, SCRIPT))
}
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
      const rate = await requestRate(port, fixture, SCRIPT, plan.seconds)
      if (round > 0) record(`${SCRIPT.name}, req/s`, rate)
    }
  }
  console.log(`\n${cpus()[0]?.model}, Node ${process.version}. Median (lowest to highest).\n`)
  console.log(results.table([SITES]))
} finally {
  for (const entrant of entrants) await entrant.stop()
  await fpm.stop()
  rmSync(folder, { recursive: true, force: true })
}
