import type { ListenAddress } from '../model/address.ts'
import type { Config } from '../model/config.ts'
import {
  createEnvironment,
  type EnvironmentData,
  type MachineEnvironment,
} from '../routing/environment.ts'
import { RoutingTable } from '../routing/table.ts'
import { withLentFiles } from './lent-files.ts'
import type { ErrorLog } from './logs/error-log.ts'
import { Records } from './logs/records.ts'
import type { WorkerSettings } from './messages.ts'
import { DecisionCache } from './decision-cache/decision-cache.ts'

/** Polling this many paths a second costs about half a percent of a core. */
const MOST_POLLS = 500

/** What all the requests of one worker share. */
export interface WorkerContext {
  dataDir: string
  table: RoutingTable
  environment: MachineEnvironment
  /** The same, with a view of the disk that has cached nothing yet. */
  freshEnvironment(): MachineEnvironment
  /** Null with `--no-decision-cache`. */
  decisions: DecisionCache | null
  admin: ListenAddress | null
  records: Records
  errorLog: ErrorLog
}

export function createContext(
  settings: WorkerSettings,
  config: Config,
  data: Partial<EnvironmentData>,
): WorkerContext {
  const { dataDir, admin } = settings
  const records = new Records(settings)
  const table = RoutingTable.from(config)
  const own = createEnvironment({ ...data, hidden: [dataDir] }, MOST_POLLS)
  const environment = { ...own, files: withLentFiles(own.files) }
  return {
    dataDir,
    table,
    environment,
    freshEnvironment: () => ({ ...own, files: withLentFiles(createEnvironment(own.data).files) }),
    decisions: settings.decisionCache === false ? null : new DecisionCache(table, environment),
    admin,
    records,
    errorLog: records.errorLog,
  }
}
