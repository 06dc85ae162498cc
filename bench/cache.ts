import { chmodSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { unusedPort } from '../test/support/unused-port.ts'
import { startUpstream } from '../test/support/upstreams.ts'
import { createFixture, type Workload } from './fixture.ts'
import { pinToClientCore } from './processes.ts'
import { Results, type Recorder } from './results.ts'
import { apache } from './servers/apache.ts'
import type { Running } from './servers/contender.ts'
import { hostyard } from './servers/hostyard.ts'
import { requestRate } from './wrk.ts'

const SITES = 10
const HIT: Workload = { name: 'Cache hit 1 KiB', path: '/app/small', bytes: 1024 }

const { values } = parseArgs({ options: { quick: { type: 'boolean' } } })
const plan = values.quick ? { rounds: 1, seconds: 2 } : { rounds: 5, seconds: 5 }

pinToClientCore()
const folder = mkdtempSync(join(tmpdir(), 'hostyard-bench-'))
const root = join(folder, 'cache')
mkdirSync(root)
chmodSync(folder, 0o755)
// Apache writes its cache as another user.
chmodSync(root, 0o777)
let fetches = 0
const app = await startUpstream(({ headers }, response) => {
  fetches++
  response.setHeader('Cache-Control', 'max-age=3600')
  response.end(`${String(headers['x-forwarded-host'])} `.padEnd(HIT.bytes, '.'))
})
const directives = [`ProxyPass /app/ ${app.url}/`, 'CacheEnable disk /', `CacheRoot ${root}`]
const fixture = { ...createFixture(folder, SITES), directives }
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
      fetches = 0
      const rate = await requestRate(port, fixture, HIT, plan.seconds)
      if (round === 0) continue
      if (fetches > 0) throw new Error(`${fetches} requests missed a warm cache.`)
      record(`${HIT.name}, req/s`, rate)
    }
  }
  console.log(`\n${cpus()[0]?.model}, Node ${process.version}. Median (lowest to highest).\n`)
  console.log(results.table([SITES]))
} finally {
  for (const entrant of entrants) await entrant.stop()
  app.stop()
  rmSync(folder, { recursive: true, force: true })
}
