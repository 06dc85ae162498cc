import { constants, stat } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { timeSlicer } from '../../analysis/budget.ts'
import { holds } from '../../analysis/tree.ts'
import { toText } from '../../directives/bytes.ts'
import { CACHE_FOLDER, placeOf } from '../../directives/cache/place.ts'
import { serverRoot } from '../../directives/config-text.ts'
import { accessLogsOf } from '../../directives/logs/access.ts'
import { errorLog } from '../../directives/logs/error.ts'
import { STREAMS } from '../../directives/logs/log-path.ts'
import { error, type Trouble } from '../../model/doctor.ts'
import type { Finding } from '../../model/finding.ts'
import { resolvePath } from '../../routing/compile-directives.ts'
import { serverFor } from '../../routing/compile-server.ts'
import { logPaths } from '../../worker/logs/rotate.ts'
import { describeWriteError } from '../../worker/logs/trouble.ts'
import type { Monitor } from '../monitor.ts'
import { obstaclesFor, type Need } from './access.ts'

const { W_OK, X_OK } = constants
const statOf = (path: string) => stat(path).catch(() => null)

/** `cant` opens the sentence that reports it. */
type Use = Need & { cant: string }

/** Judges as the workers' user. */
async function judge({ deployment }: Monitor, uses: Use[]): Promise<Trouble[]> {
  const codes = await obstaclesFor(deployment.user, uses)
  const who = deployment.user?.name ?? "Hostyard's user"
  return uses.flatMap(({ path, mode, cant }, index) => {
    const code = codes[index]
    if (!code) return []
    const why = describeWriteError(Object.assign(new Error(code), { code }))
    return error(`${cant}: ${why}. Let ${who} ${mode & W_OK ? 'write to' : 'enter'} ${path}.`)
  })
}

async function logFilesOf({ stored, dataDir }: Monitor): Promise<Set<string>> {
  const { main } = stored.table
  const paths = new Set(Object.values(logPaths(dataDir)))
  const yieldIfDue = timeSlicer()
  for (const vhost of [null, ...stored.vhosts]) {
    await yieldIfDue()
    const { directives } = vhost ?? main
    if (vhost?.enabled === false) continue
    if (!holds(directives, 'CustomLog', 'TransferLog', 'GlobalLog', 'ErrorLog')) continue
    const { settings } = serverFor(main, vhost)
    for (const log of [...accessLogsOf(settings), settings.get(errorLog)]) {
      if (log?.path && !STREAMS.has(log.path)) paths.add(log.path)
    }
  }
  return paths
}

/** A folder that doesn't exist is a finding. */
export async function logTroubles(monitor: Monitor): Promise<Trouble[]> {
  const troubles: Trouble[] = []
  const uses: Use[] = []
  for (const log of await logFilesOf(monitor)) {
    const stats = await statOf(log)
    const cant = `The log ${log} can't be written`
    const path = stats ? log : dirname(log)
    if (stats?.isDirectory()) troubles.push(error(`${cant}: it is a folder. Name a file in it.`))
    else if (await statOf(path)) uses.push({ path, mode: stats ? W_OK : W_OK | X_OK, cant })
  }
  const failing = monitor.traffic?.troubles.current() ?? []
  const reported = failing.map((message) => error(`The workers report: ${message}`))
  return [...troubles, ...(await judge(monitor, uses)), ...reported]
}

export async function cacheTroubles(monitor: Monitor): Promise<Trouble[]> {
  const { stored, dataDir } = monitor
  const { main } = stored.table
  const folders = new Set<string>()
  const yieldIfDue = timeSlicer()
  for (const vhost of [null, ...stored.vhosts]) {
    await yieldIfDue()
    if (vhost?.enabled === false || !holds((vhost ?? main).directives, 'CacheEnable', 'CacheRoot'))
      continue
    const { root } = placeOf(serverFor(main, vhost).settings, null)
    folders.add(join(root ?? dataDir, CACHE_FOLDER))
  }
  const uses: Use[] = []
  for (const folder of folders) {
    let path = folder
    while (!(await statOf(path))) path = dirname(path)
    uses.push({ path, mode: W_OK | X_OK, cant: `The cache ${folder} can't be written` })
  }
  return judge(monitor, uses)
}

/** Unlike the findings, this also knows of an ACL that denies the user. */
export async function rootTroubles(monitor: Monitor, findings: Finding[]): Promise<Trouble[]> {
  if (!monitor.deployment.user) return []
  const { table, vhosts } = monitor.stored
  const base = toText(serverFor(table.main, null).settings.get(serverRoot))
  const servers = [{ ...table.main, id: null }, ...vhosts.filter(({ enabled }) => enabled)]
  const rootsOf = (some: typeof servers) =>
    new Set(
      some.flatMap(({ documentRoot }) => (documentRoot ? resolvePath(base, documentRoot) : [])),
    )
  const faulted = new Set(
    findings.filter(({ code }) => code === 'root-missing').map(({ source }) => source.vhostId),
  )
  const reported = rootsOf(servers.filter(({ id }) => faulted.has(id)))
  const uses: Use[] = []
  for (const path of rootsOf(servers)) {
    if (reported.has(path)) continue
    const cant = `The document root ${path} can't be served`
    if ((await statOf(path))?.isDirectory()) uses.push({ path, mode: X_OK, cant })
  }
  return judge(monitor, uses)
}
