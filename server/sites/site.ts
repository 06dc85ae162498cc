import type { Files } from '../directives/files.ts'
import type { ListenAddress } from '../model/address.ts'
import type { Config } from '../model/config.ts'
import { diskFiles } from '../routing/disk-files.ts'
import { RoutingTable } from '../routing/table.ts'
import { AccessLog } from './logs/access-log.ts'
import { ErrorLog } from './logs/error-log.ts'
import { logPaths } from './logs/rotate.ts'
import type { WorkerSettings } from './messages.ts'

/** What all the requests of one worker share. */
export interface Site {
  dataDir: string
  table: RoutingTable
  files: Files
  /** A view of the disk that has cached nothing yet. */
  freshFiles(): Files
  admin: ListenAddress | null
  accessLog: AccessLog | null
  errorLog: ErrorLog
}

export function createSite({ dataDir, accessLog, admin }: WorkerSettings, config: Config): Site {
  const freshFiles = () => diskFiles({ hidden: [dataDir] })
  const paths = logPaths(dataDir)
  return {
    dataDir,
    table: RoutingTable.from(config),
    files: freshFiles(),
    freshFiles,
    admin,
    accessLog: accessLog ? new AccessLog(paths.access) : null,
    errorLog: new ErrorLog(paths.error),
  }
}
