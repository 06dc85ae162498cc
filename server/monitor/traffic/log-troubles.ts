import { accessLogsOf } from '../../directives/logs/access.ts'
import { errorLog } from '../../directives/logs/error.ts'
import { serverFor } from '../../routing/compile-server.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { MAIN_SERVER, type LogTrouble } from '../../protocol/traffic.ts'

const MOST_TROUBLES = 100

/** The log files that workers can't write. */
export class LogTroubles {
  private readonly byPath = new Map<string, LogTrouble>()

  constructor(private readonly table: RoutingTable) {}

  note(trouble: LogTrouble): void {
    this.byPath.delete(trouble.path)
    if (trouble.message !== null) this.byPath.set(trouble.path, trouble)
    const [oldest = ''] = this.byPath.keys()
    if (this.byPath.size > MOST_TROUBLES) this.byPath.delete(oldest)
  }

  /** Leaves out a file that its site no longer names, since nothing will ever clear that one. */
  current(): string[] {
    const named = [...this.byPath.values()].filter((trouble) => this.isStillNamed(trouble))
    return named.flatMap(({ message }) => message ?? [])
  }

  private isStillNamed({ path, vhostId }: LogTrouble): boolean {
    if (vhostId === null) return true
    const vhost = vhostId === MAIN_SERVER ? null : this.table.vhost(vhostId)
    if (vhost === undefined) return false
    const { settings } = serverFor(this.table.main, vhost)
    return [...accessLogsOf(settings), settings.get(errorLog)].some((log) => log?.path === path)
  }
}
