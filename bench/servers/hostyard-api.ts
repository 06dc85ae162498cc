import { read, type Client } from '../../server/api/client.ts'
import { checkSite } from '../check.ts'
import { hostOf, rootOf, type Fixture } from '../fixture.ts'
import { timed, type Recorder } from '../results.ts'

interface ApiRun {
  api: Client
  fixture: Fixture
  port: number
  record: Recorder
  samples: number
}

/** Times what the dashboard asks for. The first, cold call of each kind is among the samples. */
export async function measureApi({ api, fixture, port, record, samples }: ApiRun): Promise<void> {
  const site = fixture.count >> 1
  const search = () => read(api.vhosts.$get({ query: { search: hostOf(site) } }))
  const id = (await read(api.vhosts.$get({ query: { offset: site, limit: 1 } }))).items[0]?.id
  if (!id) throw new Error(`${hostOf(site)} is missing from the list of vhosts.`)
  const serveRootOf = (owner: number, query: { dryRun?: 'true' }) => {
    const json = { documentRoot: rootOf(fixture, owner) }
    return read(api.vhosts[':id'].$patch({ param: { id }, query, json }))
  }

  const measures: Record<string, (sample: number) => Promise<boolean>> = {
    'Edit to its first answer, ms': async (sample) => {
      await serveRootOf(sample % 2, {})
      await checkSite(port, site, sample % 2)
      return true
    },
    'API: dry run of one vhost, ms': async () => {
      const review = await serveRootOf(2, { dryRun: 'true' })
      return 'impact' in review && review.impact.length > 0
    },
    'API: list, ms': async () =>
      (await read(api.vhosts.$get({ query: {} }))).total === fixture.count,
    'API: search, ms': async () => (await search()).items.some((vhost) => vhost.id === id),
    'API: map, ms': async () =>
      JSON.stringify(await read(api.map.$get({ query: {} }))).includes(hostOf(0)),
  }

  for (const [name, measure] of Object.entries(measures)) {
    for (let sample = 0; sample < samples; sample++) {
      const checked = async () => {
        if (!(await measure(sample))) throw new Error(`"${name}" got a wrong answer.`)
      }
      record(name, await timed(checked))
    }
  }
}
