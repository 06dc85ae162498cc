import { EventEmitter, once } from 'node:events'
import { existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync } from 'node:fs'
import { rmSync, writeFileSync } from 'node:fs'
import { get, type IncomingMessage, type RequestOptions } from 'node:http'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { WorkerPool } from '../../server/deployment/workers/pool.ts'
import type { ConfigChange, Vhost } from '../../server/model/config.ts'
import { blankMainServer, withVhostDefaults } from '../../server/model/defaults.ts'
import { Peer } from '../../server/protocol/peer.ts'
import type { WorkerSettings } from '../../server/protocol/workers.ts'
import { createEnvironment, type EnvironmentData } from '../../server/routing/environment.ts'
import { RoutingTable } from '../../server/routing/table.ts'
import { siteCalls } from '../../server/supervisor/control-calls.ts'
import { programsFromSource, programsIn } from '../../server/supervisor/installed.ts'
import { Sockets } from '../../server/supervisor/sockets.ts'
import { Generation, Workers } from '../../server/supervisor/workers.ts'
import { parseDirectives } from '../../server/syntax/parse.ts'

export type Sites = Awaited<ReturnType<typeof startSites>>

/** The supervisor's sockets and workers, in this process, with a link to them for a pool. */
function superviseWorkers(count: number) {
  const programs = process.env.HOSTYARD_FROM_SOURCE
    ? programsFromSource()
    : programsIn(join(import.meta.dirname, '../..'))
  const workers = new Workers(new Sockets())
  const generation = new Generation(programs.worker, count, workers)
  const [near, far] = [new EventEmitter(), new EventEmitter()]
  const sendTo = (end: EventEmitter) => (frame: unknown) => end.emit('message', frame)
  new Peer(Object.assign(far, { send: sendTo(near) }), siteCalls(workers, generation))
  const peer = new Peer(Object.assign(near, { send: sendTo(far) }), {})
  const events = new EventEmitter()
  workers.events.on('notice', (body) => events.emit('notice', body))
  generation.events.on('change', () => events.emit('workers', generation.pids()))
  function stop() {
    workers.sockets.close()
    generation.retire()
    return workers.stop()
  }
  return { supervisor: { peer, events }, stop }
}

interface Options extends Partial<WorkerSettings> {
  listen?: string[]
  count?: number
  environment?: Partial<EnvironmentData>
}

/** Real workers with no store or API. `apply` takes a change through them as a write does. */
export async function startSites({
  listen = [],
  count = 1,
  environment,
  ...settings
}: Options = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'hostyard-sites-')))
  const dataDir = join(root, 'data')
  mkdirSync(dataDir)
  const table = RoutingTable.from({
    listeners: listenersAt(...listen),
    main: blankMainServer(),
    vhosts: [],
  })
  const { supervisor, stop } = superviseWorkers(count)
  const pool = new WorkerPool({
    supervisor,
    settings: { dataDir, accessLog: true, ...settings },
    config: () => table.config(),
    revision: 0,
    environment: createEnvironment({ ...environment, hidden: [dataDir] }).data,
  })
  await pool.start()
  const stopWorkers = () => pool.stop().then(stop)

  async function commit(part: Partial<ConfigChange>) {
    const change = { put: [], remove: [], ...part }
    table.apply(change)
    await pool.swap(change)
  }

  return {
    root,
    dataDir,
    environment,
    table,
    pool,
    commit,
    stopWorkers,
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
      await stopWorkers()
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
