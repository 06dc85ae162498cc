import { certificateAt } from '../../test/support/certificates.ts'
import { unusedPort } from '../../test/support/unused-port.ts'
import { checkSample } from '../check.ts'
import { recordStart, timeEdit } from '../edits.ts'
import { hostOf, PAGES } from '../fixture.ts'
import { plan, sites } from '../plan.ts'
import { timed } from '../results.ts'
import { recordMemory, type Workload } from '../session.ts'

/** Import, start and memory, with 1,000 document roots at any count. */
function scale(name: string, title: string, count: number, tls = false): Workload {
  return {
    name,
    title,
    servers: ['Hostyard'],
    async setUp(session) {
      const httpsPort = tls ? await unusedPort() : undefined
      return session.sites({ count: sites(count), roots: sites(1000), tls, httpsPort })
    },
    async *measure(contender, seat, session) {
      const entrant = await session.start(seat, await contender.prepare(seat))
      await recordStart(entrant)
      await checkSample(entrant, PAGES.small)
      seat.record('First edit after a start, ms', await timeEdit(entrant))
      const { httpsPort } = seat.fixture
      for (let site = 0; site < plan.samples; site++) {
        seat.record('Edit to its first answer, ms', await timeEdit(entrant))
        if (!httpsPort) continue
        const options = { servername: hostOf(site), rejectUnauthorized: false }
        seat.record('First handshake, ms', await timed(() => certificateAt(httpsPort, options)))
      }
      yield recordMemory(entrant)
    },
  }
}

export const scales = [
  scale('scale-1k', '1,000 sites', 1000),
  scale('certificates-1k', '1,000 sites, a certificate each', 1000, true),
  scale('scale-10k', '10,000 sites', 10_000),
  scale('scale-100k', '100,000 sites', 100_000),
]
