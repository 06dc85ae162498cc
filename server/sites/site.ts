import type { Files } from '../directives/files.ts'
import type { ListenAddress } from '../model/address.ts'
import type { Config } from '../model/config.ts'
import { diskFiles } from '../routing/disk-files.ts'
import { RoutingTable } from '../routing/table.ts'
import type { ErrorLog } from './logs/error-log.ts'
import { Records } from './logs/records.ts'
import type { WorkerSettings } from './messages.ts'

/** What all the requests of one worker share. */
export interface Site {
  dataDir: string
  table: RoutingTable
  files: Files
  /** A view of the disk that has cached nothing yet. */
  freshFiles(): Files
  admin: ListenAddress | null
  records: Records
  errorLog: ErrorLog
}

export function createSite(settings: WorkerSettings, config: Config): Site {
  const { dataDir, admin } = settings
  const freshFiles = () => diskFiles({ hidden: [dataDir] })
  const records = new Records(settings)
  return {
    dataDir,
    table: RoutingTable.from(config),
    files: freshFiles(),
    freshFiles,
    admin,
    records,
    errorLog: records.errorLog,
  }
}
