import type { Writable } from 'node:stream'
import type { ListenAddress } from '../model/address.ts'
import type { Config } from '../model/config.ts'
import { cacheCounts } from '../protocol/cache.ts'
import { ratesSpent } from '../protocol/rates.ts'
import { upstreamRecords, failingChecks } from '../protocol/upstreams.ts'
import type { WorkerSettings } from '../protocol/workers.ts'
import { createEnvironment, type MachineEnvironment } from '../routing/environment.ts'
import { RoutingTable } from '../routing/table.ts'
import { HttpCache } from './cache/http-cache.ts'
import type { Channel } from './channel.ts'
import { FileCache } from './content/file-cache.ts'
import { HttpDate } from './content/prepared-response.ts'
import { DecisionCache } from './decision-cache/decision-cache.ts'
import { CgiScripts } from './gateway/cgi.ts'
import { KeyFiles } from './key-files.ts'
import { RateMeter } from './limits/rate-meter.ts'
import type { ErrorLog } from './logs/error-log.ts'
import { Records } from './logs/records.ts'
import { Agents } from './proxy/agents.ts'
import { Dialler } from './proxy/dial.ts'
import { UpstreamHealth } from './proxy/health.ts'
import { batched, TimeSlices } from './scheduling.ts'
import { SpentBuffers } from './spent-buffers.ts'

/** Polling this many paths a second costs about half a percent of a core. */
const MOST_POLLS = 500

/** What all the requests of one worker share. */
export interface WorkerContext {
  dataDir: string
  table: RoutingTable
  environment: MachineEnvironment
  /** The same, with a view of the disk that has cached nothing yet. */
  freshEnvironment(): MachineEnvironment
  keyFiles: KeyFiles
  /** Null with `--no-decision-cache`. */
  decisions: DecisionCache | null
  admin: ListenAddress | null
  records: Records
  errorLog: ErrorLog
  fileCache: FileCache
  date: HttpDate
  cache: HttpCache
  rates: RateMeter
  scripts: CgiScripts
  health: UpstreamHealth
  dialler: Dialler
  agents: Agents
  slices: TimeSlices
  spent: SpentBuffers
  /** Sends the last of a body along with those of the other responses that are ready. */
  endSoon(last: { body: Writable; chunk: Buffer }): void
}

export function createContext(
  settings: WorkerSettings,
  config: Config,
  channel: Channel,
): WorkerContext {
  const { dataDir, admin = null } = settings
  const records = new Records(settings, channel)
  const table = RoutingTable.from(config)
  const own = createEnvironment({ hidden: [dataDir] }, MOST_POLLS)
  const keyFiles = new KeyFiles()
  const environment = { ...own, files: keyFiles.over(own.files) }
  const cache = new HttpCache(dataDir)
  const health = new UpstreamHealth()
  const dialler = new Dialler()
  const rates = new RateMeter((spent) => channel.notify(ratesSpent, { pid: process.pid, spent }))
  channel.replyTo(ratesSpent, ({ pid, spent }) => rates.hear(pid === process.pid ? [] : spent))
  channel.replyTo(cacheCounts, () => cache.allCounts())
  channel.replyTo(upstreamRecords, (start) => health.startingWith(start))
  channel.replyTo(failingChecks, (ids) => health.setFailing(ids))
  return {
    dataDir,
    table,
    environment,
    keyFiles,
    freshEnvironment: () => ({ ...own, files: keyFiles.over(createEnvironment(own.data).files) }),
    decisions: settings.decisionCache === false ? null : new DecisionCache(table, environment),
    admin,
    records,
    errorLog: records.errorLog,
    fileCache: new FileCache(),
    date: new HttpDate(),
    cache,
    rates,
    scripts: new CgiScripts(channel.supervisor),
    health,
    dialler,
    agents: new Agents(dialler),
    spent: new SpentBuffers(),
    slices: new TimeSlices(),
    endSoon: batched(({ body, chunk }) => body.end(chunk)),
  }
}
