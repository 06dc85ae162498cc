import { chmodSync, mkdtempSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { certificateAt } from '../test/support/certificates.ts'
import { unusedPort } from '../test/support/unused-port.ts'
import { withCertificates } from './certificates.ts'
import { createFixture, hostOf, workloads, type Fixture } from './fixture.ts'
import { PROTOCOLS, secureRate } from './h2load.ts'
import { pace, quick } from './plan.ts'
import { pinToClientCore } from './processes.ts'
import { Results, timed, type Recorder } from './results.ts'
import { apache } from './servers/apache.ts'
import { caddy } from './servers/caddy.ts'
import type { Running } from './servers/contender.ts'
import { hostyard } from './servers/hostyard.ts'

const [FEW, MANY] = [10, 1000]

const plan = { ...pace, starts: quick ? 1 : 3, samples: quick ? 5 : 15 }

pinToClientCore()
const folder = mkdtempSync(join(tmpdir(), 'hostyard-bench-'))
chmodSync(folder, 0o755)
const results = new Results()

/** Apache takes `LoadModule` inside a vhost too. */
function withModules(fixture: Fixture): Fixture {
  const loads = ['ssl', 'http2'].map(
    (name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`,
  )
  const tlsOf = (site: number) => [...(site === 0 ? loads : []), ...(fixture.tlsOf?.(site) ?? [])]
  return { ...fixture, tlsOf }
}

async function measureRates(): Promise<void> {
  const fixture = await withCertificates(createFixture(folder, FEW))
  const entrants: (Running & { port: number; record: Recorder })[] = []
  try {
    for (const contender of [hostyard, apache, caddy]) {
      const port = await unusedPort()
      const running = await contender.start(
        contender === apache ? withModules(fixture) : fixture,
        port,
        () => {},
      )
      entrants.push({ ...running, port, record: results.recorder(contender.name, FEW) })
    }
    for (let round = 0; round <= plan.rounds; round++) {
      for (const [name, protocol] of Object.entries(PROTOCOLS)) {
        for (const workload of workloads) {
          for (const { port, record } of entrants) {
            const rate = await secureRate(port, protocol, workload, plan.seconds)
            if (round > 0) record(`${name}: ${workload.name}, req/s`, rate)
          }
        }
      }
    }
  } finally {
    for (const entrant of entrants) await entrant.stop()
  }
}

/** The same sites with and without a certificate each, so that the difference is their cost. */
async function measureMany(secure: boolean, run: number): Promise<void> {
  const [port, httpsPort] = [await unusedPort(), await unusedPort()]
  const plain = createFixture(join(folder, `${run}-${secure}`), MANY)
  const fixture = secure
    ? await withCertificates({ ...plain, httpsPort }, `HTTPSPort ${httpsPort}`)
    : plain
  const record = results.recorder(`Hostyard, ${secure ? 'a certificate each' : 'no TLS'}`, MANY)
  const running = await hostyard.start(fixture, port, record)
  try {
    await running.measure?.(plan.samples)
    for (let site = 0; secure && site < plan.samples; site++) {
      const options = { servername: hostOf(site), rejectUnauthorized: false }
      record("A site's first handshake, ms", await timed(() => certificateAt(httpsPort, options)))
    }
  } finally {
    await running.stop()
  }
}

try {
  await measureRates()
  for (let run = 0; run < plan.starts; run++) {
    for (const secure of [false, true]) await measureMany(secure, run)
  }
  console.log(`\n${cpus()[0]?.model}, Node ${process.version}. Median (lowest to highest).\n`)
  console.log(results.table([FEW, MANY]))
} finally {
  rmSync(folder, { recursive: true, force: true })
}
