import { checkSample } from '../check.ts'
import { whileEditing } from '../edits.ts'
import { PAGES } from '../fixture.ts'
import { plan, sites } from '../plan.ts'
import { childrenOf, openDescriptors } from '../processes.ts'
import { recordMemory, type Workload } from '../session.ts'
import { startUpstream } from '../upstream.ts'
import { wrk } from '../wrk.ts'
import { startPhp } from './throughput.ts'

const SLICES = Math.min(20, plan.soakSeconds)

/** Every kind of page at once, with a swap each second. Each slice of the time is one sample. */
export const soak: Workload = {
  name: 'soak',
  title: 'Soak: mixed load on 100 sites, with a swap each second',
  servers: ['Hostyard'],
  setUp: async (session) =>
    session.sites({
      ...{ count: sites(100), log: 'shared', large: true, rewrite: true },
      proxy: (await startUpstream(session)).port,
      cache: (await startUpstream(session, { cacheable: true })).port,
      php: await startPhp(session),
    }),
  async *measure(contender, seat, session) {
    const entrant = await session.start(seat, await contender.prepare({ ...seat, record() {} }))
    const pages = Object.values(PAGES)
    for (const page of pages) await checkSample(entrant, page)
    // Read once, so that a worker that dies and is replaced fails the soak.
    const pids = [entrant.pid, ...childrenOf(entrant.pid)]
    const seconds = Math.round(plan.soakSeconds / SLICES)
    for (let slice = 1; slice <= SLICES; slice++) {
      const loads = pages.map((page) => wrk(entrant, page, seconds, page === PAGES.large ? 2 : 6))
      const [turns, swaps] = await whileEditing(entrant, Promise.all(loads))
      seat.record('Seconds', slice * seconds)
      seat.record(
        'Requests',
        turns.reduce((sum, { requests }) => sum + requests, 0),
      )
      seat.record(
        'Failed',
        turns.reduce((sum, { failed }) => sum + failed, 0),
      )
      seat.record('Swaps', swaps)
      seat.record('Descriptors', openDescriptors(pids))
      yield recordMemory(entrant)
    }
  },
}
