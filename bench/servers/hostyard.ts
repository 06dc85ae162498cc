import { execFile } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { createClient } from '../../server/api/client.ts'
import { unusedPort } from '../../test/support/unused-port.ts'
import { apacheConfig } from '../fixture.ts'
import { childrenOf, onServerCore, residentMegabytes, startServer } from '../processes.ts'
import { timed } from '../results.ts'
import type { Contender } from './contender.ts'
import { measureApi } from './hostyard-api.ts'

const BIN = fileURLToPath(new URL('../../bin/hostyard.js', import.meta.url))

/** The built product, through its command line and its API. */
export const hostyard: Contender = {
  name: 'Hostyard',
  async start(fixture, port, record) {
    const data = join(fixture.folder, 'hostyard')
    const command = (...args: string[]) => [process.execPath, BIN, ...args, '--data', data]
    const run = (...args: string[]) =>
      promisify(execFile)(...onServerCore(command(...args)), { maxBuffer: 2 ** 28 })

    const token = (await run('token', 'create', 'bench')).stdout.trim().split(/\s+/).pop()
    const config = join(fixture.folder, 'hostyard.conf')
    writeFileSync(config, apacheConfig(fixture, port))
    record('Import, ms', await timed(() => run('import', config, '--replace')))

    const adminPort = await unusedPort()
    const flags = ['--admin', `127.0.0.1:${adminPort}`, '--workers', '1', '--no-access-log']
    const before = performance.now()
    // The admin port opens once the sites are up.
    const { pid, stop } = await startServer(command('serve', ...flags), adminPort)
    record('Start, ms', performance.now() - before)

    const headers = { Authorization: `Bearer ${token}` }
    const api = createClient(`http://127.0.0.1:${adminPort}`, { headers })
    return {
      pid,
      stop,
      async measure(samples) {
        await measureApi({ api, fixture, port, record, samples })
        record('Memory of the control process, MB', residentMegabytes(pid))
        for (const worker of childrenOf(pid)) {
          record('Memory of a worker, MB', residentMegabytes(worker))
        }
      },
    }
  },
}
