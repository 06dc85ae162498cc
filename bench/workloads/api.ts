import { read } from '../../server/api/client.ts'
import { hostOf, PAGES } from '../fixture.ts'
import { plan, sites } from '../plan.ts'
import { timed } from '../results.ts'
import { hostyard, type PreparedHostyard } from '../servers/hostyard.ts'
import type { Workload } from '../session.ts'
import { wrk } from '../wrk.ts'

/** Each says whether its answer was right. */
async function callsOf(prepared: PreparedHostyard, count: number) {
  const { api } = prepared
  const site = count >> 1
  const id = await prepared.idOf(site)
  return {
    'Dry run of one vhost, ms': async () => {
      const json = { directives: [{ name: 'Redirect', args: ['gone', '/'] }] }
      const call = { param: { id }, query: { dryRun: 'true' as const }, json }
      const review = await read(api.vhosts[':id'].$patch(call))
      return 'impact' in review && review.impact.length > 0
    },
    'List, ms': async () => (await read(api.vhosts.$get({ query: {} }))).total === count,
    'Search, ms': async () => {
      const { items } = await read(api.vhosts.$get({ query: { search: hostOf(site) } }))
      return items.some((vhost) => vhost.id === id)
    },
    'Map, ms': async () =>
      JSON.stringify(await read(api.map.$get({ query: {} }))).includes(hostOf(0)),
  }
}

/** Times what the dashboard asks for, with recent requests for a dry run to replay. */
export const api: Workload = {
  name: 'api-10k',
  title: "The dashboard's calls, 10,000 sites",
  servers: ['Hostyard'],
  setUp: (session) => session.sites({ count: sites(10_000), log: 'shared' }),
  async *measure(_, seat, session) {
    const entrant = await session.start(seat, await hostyard.prepare(seat))
    const calls = await callsOf(entrant.prepared, seat.fixture.count)
    await wrk(entrant, PAGES.small, plan.seconds)
    for (const [name, call] of Object.entries(calls)) {
      const checked = async () => {
        if (!(await call())) throw new Error(`"${name}" got a wrong answer.`)
      }
      for (let sample = 0; sample < plan.samples; sample++) seat.record(name, await timed(checked))
      yield
    }
  },
}
