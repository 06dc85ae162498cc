import { writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { createClient, read, type Client } from '../../server/api/client.ts'
import { unusedPort } from '../../test/support/unused-port.ts'
import { retry } from '../check.ts'
import { hostOf, rootOf, type Fixture } from '../fixture.ts'
import { runOn, SERVER_CORE } from '../processes.ts'
import { timed } from '../results.ts'
import { apacheSites } from './apache-sites.ts'
import type { Contender, Prepared } from './contender.ts'

const HOSTYARD = [
  process.execPath,
  fileURLToPath(new URL('../../bin/hostyard.js', import.meta.url)),
]

export interface PreparedHostyard extends Required<Prepared> {
  api: Client
  idOf(site: number): Promise<string>
  /** Replaces the config, and gives the milliseconds that it took. */
  importSites(fixture: Fixture): Promise<number>
}

/** The built product with one worker, through its command line and its API. */
export const hostyard: Contender<PreparedHostyard> = {
  name: 'Hostyard',
  versionCommand: [...HOSTYARD, '--version'],
  async prepare(seat) {
    const { folder, fixture, record } = seat
    const command = (...args: string[]) => [...HOSTYARD, ...args, '--data', `${folder}/data`]
    const run = (...args: string[]) => runOn(SERVER_CORE, command(...args), 300)
    function importSites(fixture: Fixture) {
      writeFileSync(`${folder}/sites.conf`, apacheSites({ ...seat, fixture }))
      return timed(() => run('import', `${folder}/sites.conf`, '--replace'))
    }

    const token = (await run('token', 'create', 'bench')).trim().split(/\s+/).pop()
    record('Import, ms', await importSites(fixture))
    const admin = `127.0.0.1:${await unusedPort()}`
    const api = createClient(`http://${admin}`, { headers: { Authorization: `Bearer ${token}` } })

    async function idOf(site: number) {
      // The admin port opens after the sites.
      const { items } = await retry(() =>
        read(api.vhosts.$get({ query: { offset: site, limit: 1 } })),
      )
      if (!items[0]) throw new Error(`${hostOf(site)} is missing from the list of vhosts.`)
      return items[0].id
    }

    const logging = fixture.log ? [] : ['--no-access-log']
    return {
      command: command('serve', '--admin', admin, '--workers', '1', ...logging),
      api,
      idOf,
      importSites,
      async stage({ site, owner }) {
        const param = { id: await idOf(site) }
        const json = { documentRoot: rootOf(fixture, owner) }
        return () => read(api.vhosts[':id'].$patch({ param, query: {}, json }))
      },
    }
  },
}
