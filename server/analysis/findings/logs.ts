import { dirname } from 'node:path'
import { toText } from '../../directives/bytes.ts'
import { accessLogsOf } from '../../directives/logs/access.ts'
import { errorLog } from '../../directives/logs/error.ts'
import { serverFor } from '../../routing/compile-server.ts'
import { holds } from '../rules/tree.ts'
import type { Found, Subject } from './finding.ts'

/** What only writing can show, such as a missing permission, the workers report. */
export function logFolderMissing({ survey, vhost, vhostId, server, label }: Subject): Found[] {
  if (!holds(server.directives, 'CustomLog', 'TransferLog', 'GlobalLog', 'ErrorLog')) return []
  const { settings } = serverFor(survey.table.main, vhost)
  const logs = [...accessLogsOf(settings), ...[settings.get(errorLog) ?? []].flat()]
  const reported = new Set<string>()
  return logs.flatMap(({ path, source }): Found[] => {
    if (path === null || source.vhostId !== vhostId) return []
    const folder = dirname(path)
    if (reported.has(folder) || survey.around.files.stat(folder) !== 'missing') return []
    reported.add(folder)
    return [
      {
        code: 'log-folder-missing',
        severity: 'warning',
        message: `${path}, a log of ${label}, is in a folder that doesn't exist. Until you create that, Hostyard's own log takes its lines.`,
        source,
      },
    ]
  })
}

/** Apache takes a nickname that it doesn't know for a format, and logs that word for each request. */
export function logFormatUnknown({ survey, vhost, vhostId, server }: Subject): Found[] {
  if (!holds(server.directives, 'CustomLog', 'GlobalLog')) return []
  const logs = accessLogsOf(serverFor(survey.table.main, vhost).settings)
  return logs.flatMap(({ format, source }): Found[] => {
    if (format === null || format.includes('%') || source.vhostId !== vhostId) return []
    const message = `No LogFormat is named ${toText(format)}, so each request logs only that word. Use combined, common or json, or define it.`
    return [{ code: 'log-format-unknown', severity: 'warning', message, source }]
  })
}
