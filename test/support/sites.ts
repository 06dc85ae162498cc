import { once } from 'node:events'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync } from 'node:fs'
import { rmSync, writeFileSync } from 'node:fs'
import { get, type IncomingMessage, type RequestOptions } from 'node:http'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { startWorkerPool, type PoolOptions } from '../../server/deployment/workers/pool.ts'
import type { ConfigChange, Vhost } from '../../server/model/config.ts'
import { blankMainServer, withVhostDefaults } from '../../server/model/defaults.ts'
import { RoutingTable } from '../../server/routing/table.ts'
import { parseDirectives } from '../../server/syntax/parse.ts'

export type Sites = Awaited<ReturnType<typeof startSites>>

/** Real workers with no store or API. `apply` takes a change through them as a write does. */
export async function startSites({
  listen = [],
  ...options
}: Partial<PoolOptions> & { listen?: string[] } = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'hostyard-sites-')))
  const dataDir = join(root, 'data')
  mkdirSync(dataDir)
  const table = RoutingTable.from({
    listeners: listenersAt(...listen),
    main: blankMainServer(),
    vhosts: [],
  })
  const config = () => table.config()
  const pool = await startWorkerPool({ count: 1, dataDir, accessLog: true, config, ...options })

  async function commit(part: Partial<ConfigChange>) {
    const change = { put: [], remove: [], ...part }
    table.apply(change)
    await pool.swap(change)
  }

  return {
    root,
    dataDir,
    environment: options.environment,
    table,
    pool,
    commit,
    async apply(change: Partial<ConfigChange>) {
      if (change.listeners) await pool.prepare(change.listeners)
      await commit(change)
    },
    /** Writes a file under `root`, and gives its path. */
    write(name: string, content: string | Buffer) {
      const path = join(root, name)
      mkdirSync(dirname(path), { recursive: true })
      writeFileSync(path, content)
      return path
    },
    log(name: 'access' | 'error') {
      const path = join(dataDir, 'logs', `${name}.log`)
      return existsSync(path) ? readFileSync(path, 'utf8') : ''
    },
    async stop() {
      await pool.stop()
      rmSync(root, { recursive: true, force: true })
    },
  }
}

export function listenersAt(...addresses: string[]) {
  return addresses.map((address) => ({ address }))
}

/** The vhost named `localhost` on every address, unless `fields` says otherwise. */
export function vhostWith(directives: string, fields: Partial<Vhost> = {}): Vhost {
  const defaults = { addresses: ['*:*'], serverName: 'localhost' }
  const own = withVhostDefaults({ ...defaults, directives: parseDirectives(directives) })
  return { ...own, id: fields.serverName ?? 'localhost', position: 1, ...fields }
}

/** Resolves at the response's headers, with its body still unread. */
export async function startDownload(options: RequestOptions): Promise<IncomingMessage> {
  const [response] = await once(get({ host: '127.0.0.1', agent: false, ...options }), 'response')
  return response as IncomingMessage
}
