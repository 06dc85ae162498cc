import { lookup } from 'node:dns/promises'
import { once } from 'node:events'
import type { Server } from 'node:http'
import { resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { createApi } from '../api/app.ts'
import { adminServer, localServer } from '../api/servers.ts'
import { markCgi } from '../deployment/cgi-mark.ts'
import { openControl } from '../control/control.ts'
import { listenOnSocket, removeSocket } from '../control/socket.ts'
import { statusOf } from '../deployment/status.ts'
import { describeListenFailure } from '../deployment/workers/listen-error.ts'
import type { PoolOptions } from '../deployment/workers/pool.ts'
import { shareDataWith } from '../deployment/workers/share-data.ts'
import { bracketed, formatAddress, type ListenAddress } from '../model/address.ts'
import { lockForServing } from '../store/serve-lock.ts'
import { CommandError } from './command-error.ts'
import type { CertificateFlags } from './commands/certificate-flags.ts'
import { cgiLimitsOf, type CgiFlags } from './commands/cgi-flags.ts'
import { dashboardPair } from './dashboard-https.ts'
import { print } from './output.ts'
import { statusLines } from './print/status.ts'
import { reopenLogsOnSignal } from './reopen-signals.ts'

export interface ServeOptions extends CgiFlags, CertificateFlags {
  admin: { host: string; port: number }
  workers: number
  accessLog: boolean
  decisionCache: boolean
  logFormat: 'apache' | 'json'
  dashboardUrl?: URL
  user?: PoolOptions['user']
}

const BUILT_DASHBOARD = fileURLToPath(new URL('../../out', import.meta.url))

/** Runs the sites, the API and the dashboard, until a signal ends them. */
export async function serve(dataDir: string, options: ServeOptions): Promise<void> {
  const { host, port } = options.admin
  const dashboardUrl = options.dashboardUrl ?? null
  const address = { ip: await ipOf(host), port }
  const lock = lockForServing(dataDir)
  const control = await openControl(dataDir)
  const cgi = cgiLimitsOf(options)
  markCgi(dataDir, cgi)
  await control.parts.deployment.changeEnvironment({ cgi })
  const { accounts, certificates, deployment, monitor, surroundings } = control.parts
  const api = createApi(control.parts)
  const dashboardDir = resolve(process.env.HOSTYARD_DASHBOARD_DIR ?? BUILT_DASHBOARD)
  const pair = await dashboardPair(certificates, options)
  const admin = adminServer(api, { host, dashboardUrl, dashboardDir, pair })
  const local = localServer(api)
  const stopped = stopSignal()
  reopenLogsOnSignal(monitor)
  const { workers: count, accessLog, decisionCache, logFormat, user } = options
  try {
    if (user) shareDataWith(user, dataDir)
    const setupToken = await accounts.offerSetup()

    await Promise.all([
      control.serve(
        { count, accessLog, decisionCache, logFormat, user, admin: address },
        options.dnsHook ?? null,
      ),
      listenOnSocket(local, dataDir),
    ])
    // The admin port opens last, to show that the sites are up.
    await listen(admin, address)

    const scheme = pair ? 'https' : 'http'
    const origin = dashboardUrl?.origin ?? `${scheme}://${bracketed(reachable(address.ip))}:${port}`
    const link = ['', 'Open this link to make your login:', `${origin}/setup/?token=${setupToken}`]
    const places = [`Data: ${dataDir}`, `Dashboard: ${origin}/`]
    print([
      ...statusLines(statusOf(deployment, surroundings())),
      ...places,
      ...(setupToken ? link : []),
    ])
    await stopped
  } finally {
    for (const server of [admin, local]) server.close()
    removeSocket(dataDir)
    await control.close()
    for (const server of [admin, local]) server.closeAllConnections()
    lock.release()
  }
}

/** A second signal finds no handler, and so ends the process at once. */
function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = () => {
      process.off('SIGINT', stop).off('SIGTERM', stop)
      resolve()
    }
    process.on('SIGINT', stop).on('SIGTERM', stop)
  })
}

async function ipOf(host: string): Promise<string> {
  if (host === 'localhost') return '127.0.0.1'
  try {
    return (await lookup(host)).address
  } catch {
    throw new CommandError(`--admin names ${host}, which doesn't resolve. Give an IP address.`)
  }
}

function reachable(ip: string): string {
  return ip === '0.0.0.0' || ip === '::' ? '127.0.0.1' : ip
}

async function listen(server: Server, address: ListenAddress): Promise<void> {
  try {
    await once(server.listen(address.port, address.ip), 'listening')
  } catch (error) {
    const { code = 'unknown' } = error as NodeJS.ErrnoException
    const failure = describeListenFailure(formatAddress(address), code)
    throw new CommandError(`${failure} That is the dashboard's address: set it with --admin.`)
  }
}
