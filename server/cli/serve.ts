import { lookup } from 'node:dns/promises'
import type { SystemUser } from '../protocol/workers.ts'
import { hasServeLock, lockForServing } from '../store/serve-lock.ts'
import { followInstalled } from '../supervisor/installed.ts'
import { Supervisor } from '../supervisor/supervisor.ts'
import { CommandError } from './command-error.ts'
import type { CertificateFlags } from './commands/certificate-flags.ts'
import type { CgiFlags } from './commands/cgi-flags.ts'

export interface ServeOptions extends CgiFlags, CertificateFlags {
  admin: { host: string; port: number }
  workers: number
  accessLog: boolean
  decisionCache: boolean
  logFormat: 'apache' | 'json'
  dashboardUrl?: URL
  user?: SystemUser
}

/** The options as a control process gets them. After a restart, an older version has parsed them. */
export type ControlOptions = Omit<ServeOptions, 'dashboardUrl'> & {
  dashboardUrl?: string
  adminIp: string
}

/** Makes this process the supervisor, until a signal ends it. */
export async function serve(dataDir: string, flags: ServeOptions): Promise<void> {
  const adminIp = await ipOf(flags.admin.host)
  const options: ControlOptions = { ...flags, dashboardUrl: flags.dashboardUrl?.href, adminIp }
  // The lock's file shows that a database has been served here, so it is first made after that.
  let lock = hasServeLock(dataDir) ? lockForServing(dataDir) : null
  const supervisor = new Supervisor({
    dataDir,
    workers: flags.workers,
    options,
    installed: followInstalled(),
    lock: () => void (lock ??= lockForServing(dataDir)),
  })
  const stopped = stopSignal()
  // These are what logrotate sends Apache. On a terminal, SIGHUP still means that it closed.
  for (const signal of process.stdout.isTTY ? ['SIGUSR1'] : ['SIGUSR1', 'SIGHUP']) {
    process.on(signal, () => supervisor.workers.flushLogs())
  }
  process.stderr.on('error', () => {})
  try {
    await Promise.race([stopped, supervisor.start().then(() => stopped)])
  } catch (error) {
    throw new CommandError((error as Error).message, { cause: error })
  } finally {
    await supervisor.stop()
    lock?.release()
  }
}

/** A second signal finds no handler, and so ends the process at once, and its children with it. */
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
