import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { createClient, read } from '../server/api/client.ts'
import { unusedPort } from '../test/support/unused-port.ts'
import { apacheConfig, createFixture, hostOf, workloads, type Fixture } from './fixture.ts'
import { pace, quick } from './plan.ts'
import { childrenOf, pinToClientCore, residentMegabytes, startServer } from './processes.ts'
import { Results, timed } from './results.ts'
import { requestRate } from './wrk.ts'

const BIN = fileURLToPath(new URL('../bin/hostyard.js', import.meta.url))

const plan = { ...pace, counts: quick ? [10] : [10, 10_000] }

const SETUPS = [
  { name: 'No access log', flags: ['--no-access-log'], ownFiles: false },
  { name: "Hostyard's own log", flags: [], ownFiles: false },
  { name: 'A CustomLog for each vhost', flags: [], ownFiles: true },
]

async function start(fixture: Fixture, { name, flags, ownFiles }: (typeof SETUPS)[number]) {
  const [port, adminPort] = [await unusedPort(), await unusedPort()]
  const [data, logs] = [join(fixture.folder, `data-${port}`), join(fixture.folder, `logs-${port}`)]
  mkdirSync(logs)
  const plain = apacheConfig(fixture, port)
  const input = ownFiles
    ? plain.replace(/ServerName (.*)/g, `$&\nCustomLog ${logs}/$1 combined`)
    : plain
  const command = (...args: string[]) => [BIN, ...args, '--data', data]
  const run = (args: string[], input = '') =>
    execFileSync(process.execPath, command(...args), {
      input,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    })
  run(['import', '-', '--replace'], input)
  const token = run(['token', 'create', 'bench']).trim().split(/\s+/).pop()
  const serve = command('serve', '--admin', `127.0.0.1:${adminPort}`, '--workers', '1', ...flags)
  const server = await startServer([process.execPath, ...serve], adminPort)
  const headers = { Authorization: `Bearer ${token}` }
  return { ...server, name, port, api: createClient(`http://127.0.0.1:${adminPort}`, { headers }) }
}

type Entrant = Awaited<ReturnType<typeof start>>

/** The processor time that these processes have used, in microseconds, at 100 ticks a second. */
function processorTime(pids: number[]): number {
  const ticks = pids.flatMap((pid) =>
    readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/.*\) /, '').split(' ').slice(11, 13),
  )
  return ticks.reduce((sum, count) => sum + Number(count) * 10_000, 0)
}

/** Times a change to one vhost that alters its every answer, with the sample full. */
async function timeDryRun({ api }: Entrant): Promise<number> {
  const { items } = await read(api.vhosts.$get({ query: { search: hostOf(1), limit: '1' } }))
  const json = { directives: [{ name: 'Redirect', args: ['gone', '/'] }] }
  const param = { id: items[0]?.id ?? '' }
  return timed(() => read(api.vhosts[':id'].$patch({ param, query: { dryRun: 'true' }, json })))
}

async function measure(fixture: Fixture, results: Results): Promise<void> {
  const entrants: Entrant[] = []
  try {
    for (const setup of SETUPS) entrants.push(await start(fixture, setup))
    for (let round = 0; round <= plan.rounds; round++) {
      for (const entrant of entrants) {
        const record = round > 0 ? results.recorder(entrant.name, fixture.count) : () => {}
        for (const workload of workloads.slice(0, 1)) {
          const pids = [entrant.pid, ...childrenOf(entrant.pid)]
          const before = processorTime(pids)
          const rate = await requestRate(entrant.port, fixture, workload, plan.seconds)
          record(`${workload.name}, req/s`, rate)
          record(
            'Processor time a request, µs',
            (processorTime(pids) - before) / rate / plan.seconds,
          )
        }
        record('Dry run of one vhost, ms', await timeDryRun(entrant))
        record('Memory of the control process, MB', residentMegabytes(entrant.pid))
        for (const pid of childrenOf(entrant.pid))
          record('Memory of a worker, MB', residentMegabytes(pid))
      }
    }
  } finally {
    for (const entrant of entrants) await entrant.stop()
  }
}

pinToClientCore()
const folder = mkdtempSync(join(tmpdir(), 'hostyard-bench-'))
try {
  const results = new Results()
  for (const count of plan.counts) await measure(createFixture(folder, count), results)
  console.log(`\n${cpus()[0]?.model}, Node ${process.version}. Median (lowest to highest).\n`)
  console.log(results.table(plan.counts))
} finally {
  rmSync(folder, { recursive: true, force: true })
}
