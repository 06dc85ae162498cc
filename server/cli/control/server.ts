import { once } from 'node:events'
import type { Server } from 'node:http'
import { resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { createApi } from '../../api/app.ts'
import { adminServer, localServer } from '../../api/servers.ts'
import { openControl } from '../../control/control.ts'
import { databaseLoss } from '../../control/damage.ts'
import { markCgi } from '../../deployment/cgi-mark.ts'
import { statusOf } from '../../deployment/status.ts'
import { describeListenFailure } from '../../deployment/workers/listen-error.ts'
import type { SupervisorLink } from '../../deployment/workers/pool.ts'
import { shareDataWith } from '../../deployment/workers/share-data.ts'
import { bracketed, formatAddress } from '../../model/address.ts'
import { errorCode } from '../../model/error-code.ts'
import { listenOnSocket, removeSocket } from '../../protocol/local-sockets.ts'
import type { SocketHandle } from '../../protocol/peer.ts'
import { readSharedValues } from '../../protocol/snapshot.ts'
import type { Occasion } from '../../protocol/supervision.ts'
import { cgiLimitsOf } from '../commands/cgi-flags.ts'
import { print } from '../output.ts'
import { statusLines } from '../print/status.ts'
import type { ControlOptions } from '../serve.ts'
import { dashboardPair } from './dashboard-https.ts'
import { drainable } from './drain.ts'

type Control = Awaited<ReturnType<typeof openControl>>

const BUILT_DASHBOARD = fileURLToPath(new URL('../../../out', import.meta.url))
const UPKEEP_MS = 1000

/** One run of the store, the API and the dashboard, from a start to a stop. */
export class ControlServer {
  hasDatabase = false
  private control?: Control
  private admin?: Server
  private drains: ReturnType<typeof drainable>[] = []
  /** Printed once the dashboard is served, since another program on its port must not get the token. */
  private dashboardLines: string[] = []
  private readonly stopping = new AbortController()
  private upkeep?: Promise<void>

  constructor(
    private readonly supervisor: SupervisorLink,
    private readonly dataDir: string,
    private readonly options: ControlOptions,
  ) {}

  async start(occasion: Occasion): Promise<void> {
    const { supervisor, dataDir, options } = this
    // The migrations on the disk are then those of the version that has failed.
    const control = await openControl(dataDir, { migrates: occasion !== 'resume' })
    const { accounts, certificates, deployment, surroundings } = control.parts
    this.control = control
    this.hasDatabase = deployment.databaseError === null
    const cgi = cgiLimitsOf(options)
    markCgi(dataDir, cgi)
    await deployment.changeEnvironment({ cgi })

    const api = createApi(control.parts)
    const dashboardUrl = options.dashboardUrl === undefined ? null : new URL(options.dashboardUrl)
    const dashboardDir = resolve(process.env.HOSTYARD_DASHBOARD_DIR ?? BUILT_DASHBOARD)
    const pair = await dashboardPair(certificates, options)
    this.admin = adminServer(api, { host: options.admin.host, dashboardUrl, dashboardDir, pair })
    const local = localServer(api)
    this.drains = [this.admin, local].map(drainable)

    const { accessLog, decisionCache, logFormat, user, adminIp } = options
    if (user) shareDataWith(user, dataDir)
    const token = this.hasDatabase ? await accounts.offerSetup() : null
    const admin = { ip: adminIp, port: options.admin.port }
    const settings = { dataDir, accessLog, decisionCache, logFormat, user, admin }
    const shared = (occasion !== 'first' && readSharedValues(dataDir)) || {}
    await control.serve({ supervisor, settings, shared }, options.dnsHook ?? null)
    await listenOnSocket(local, dataDir, 'control.sock')
    // The admin port opens last, to show that the sites are up.
    await this.openDashboard(control)

    const host = bracketed(['0.0.0.0', '::'].includes(adminIp) ? '127.0.0.1' : adminIp)
    const origin = dashboardUrl?.origin ?? `${pair ? 'https' : 'http'}://${host}:${admin.port}`
    const link = ['', 'Open this link to make your login:', `${origin}/setup/?token=${token}`]
    this.dashboardLines = [`Dashboard: ${origin}/`, ...(token ? link : [])]
    const { databaseError, dashboardError } = deployment
    for (const error of [databaseError, dashboardError]) if (error) deployment.pool?.log(error)
    print([
      ...statusLines(statusOf(deployment, surroundings())),
      `Data: ${dataDir}`,
      ...(dashboardError === null ? this.dashboardLines : []),
    ])
    this.upkeep = this.keepUp(control)
  }

  /** In a hand-over, new requests wait in the sockets' queues for the next control process. */
  async stop(isHandOver: boolean): Promise<void> {
    this.stopping.abort()
    await this.upkeep
    removeSocket(this.dataDir, 'control.sock')
    // A command may have connected just before.
    if (isHandOver) await sleep(20)
    await Promise.all(this.drains.map((drain) => drain(isHandOver)))
    await this.control?.close()
  }

  /** Gives the system's code if it can't. */
  async acceptDashboard(socket: SocketHandle): Promise<string | null> {
    try {
      if (this.admin) await once(this.admin.listen(socket), 'listening')
      return null
    } catch (error) {
      return errorCode(error)
    }
  }

  private async openDashboard({ parts: { deployment } }: Control): Promise<void> {
    const address = { ip: this.options.adminIp, port: this.options.admin.port }
    const code = await this.supervisor.peer.call('openDashboard', address)
    const failure = code && describeListenFailure(formatAddress(address), code)
    const way = "That is the dashboard's address: set it with --admin. Hostyard keeps trying."
    deployment.dashboardError = failure && `${failure} ${way}`
  }

  /** Takes the dashboard's port once it is free, and gives way if the database is lost. */
  private async keepUp(control: Control): Promise<void> {
    const { signal } = this.stopping
    const { deployment } = control.parts
    while (await sleep(UPKEEP_MS, true, { signal }).catch(() => false)) {
      // SQLite would go on taking writes for a file that is gone. The next process refuses them.
      if (this.hasDatabase && databaseLoss(this.dataDir)) process.exit(1)
      if (deployment.dashboardError === null) continue
      await this.openDashboard(control)
      if (deployment.dashboardError === null) print(this.dashboardLines)
    }
  }
}
