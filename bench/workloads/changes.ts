import { setTimeout as sleep } from 'node:timers/promises'
import { firstAnswer } from '../check.ts'
import { recordStart, timeEdit, whileEditing } from '../edits.ts'
import { PAGES } from '../fixture.ts'
import { plan, sites } from '../plan.ts'
import { hostyard } from '../servers/hostyard.ts'
import { recordMemory, type Workload } from '../session.ts'
import { wrk } from '../wrk.ts'

/** Lets a server finish with its old config, so that this isn't charged to the next turn. */
const settle = () => sleep(300)

function change(name: string, title: string, count: number): Workload {
  return {
    name,
    title,
    servers: ['Hostyard', 'Apache', 'Caddy', 'nginx'],
    setUp: (session) => session.sites({ count }),
    async *measure(contender, seat, session) {
      const entrant = await session.start(seat, await contender.prepare(seat))
      await recordStart(entrant)
      seat.record('First edit after a start, ms', await timeEdit(entrant))
      for (let sample = 0; sample < plan.samples; sample++) {
        yield await settle()
        seat.record('Edit to its first answer, ms', await timeEdit(entrant))
      }
      yield await settle()
      await wrk(entrant, PAGES.small, 1)
      seat.record('p99 with no swaps, ms', (await wrk(entrant, PAGES.small, 1)).p99)
      const [turn] = await whileEditing(entrant, wrk(entrant, PAGES.small, plan.seconds * 2))
      seat.record('p99 during swaps, ms', turn.p99)
      seat.record('Failed requests during swaps', turn.failed)
      await entrant.stop()
    },
  }
}

const afterImport: Workload = {
  name: 'import-10k',
  title: 'Importing 10,000 sites into a running server',
  servers: ['Hostyard'],
  setUp: (session) => session.sites({ count: sites(10_000) }),
  async *measure(_, seat, session) {
    const small = { ...seat, fixture: { ...seat.fixture, count: 10 }, record() {} }
    const entrant = await session.start(seat, await hostyard.prepare(small))
    await firstAnswer(small, 0)
    await entrant.prepared.idOf(0)
    seat.record('Import, ms', await entrant.prepared.importSites(seat.fixture))
    seat.record('First edit after an import, ms', await timeEdit(entrant))
    yield recordMemory(entrant)
  },
}

export const changes = [
  change('change', 'Changes, 10 sites', 10),
  change('change-10k', 'Changes, 10,000 sites', sites(10_000)),
  afterImport,
]
