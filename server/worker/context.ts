import type { Files } from '../directives/files.ts'
import type { ListenAddress } from '../model/address.ts'
import type { Config } from '../model/config.ts'
import { diskFiles } from '../routing/disk-files.ts'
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
  files: Files
  /** A view of the disk that has cached nothing yet. */
  freshFiles(): Files
  /** Null with `--no-decision-cache`. */
  decisions: DecisionCache | null
  admin: ListenAddress | null
  records: Records
  errorLog: ErrorLog
}

export function createContext(settings: WorkerSettings, config: Config): WorkerContext {
  const { dataDir, admin } = settings
  const freshFiles = () => withLentFiles(diskFiles({ hidden: [dataDir] }))
  const records = new Records(settings)
  const table = RoutingTable.from(config)
  const files = withLentFiles(diskFiles({ hidden: [dataDir], mostPolls: MOST_POLLS }))
  return {
    dataDir,
    table,
    files,
    freshFiles,
    decisions: settings.decisionCache === false ? null : new DecisionCache(table, files),
    admin,
    records,
    errorLog: records.errorLog,
  }
}
