import { presentPhpFpm } from '../analysis/php-fpm.ts'
import type { Surroundings } from '../analysis/surroundings.ts'
import type { ListenerStatus, Status } from '../model/status.ts'
import type { Deployment } from './deployment.ts'
import { version } from './version.ts'

export function listenerStatuses({ stored, pool }: Deployment): ListenerStatus[] {
  const live = new Map(pool?.listeners().map((one) => [one.address, one]))
  return stored.table.listeners.map((listener) => {
    const { state, error } = live.get(listener.address) ?? { state: 'closed', error: null }
    return { ...listener, state, error }
  })
}

export function statusOf(deployment: Deployment, { localIps, files, data }: Surroundings): Status {
  const { stored } = deployment
  return {
    version,
    revision: stored.revision,
    liveRevision: deployment.revision,
    notLive: null,
    databaseError: deployment.databaseError,
    dashboardError: deployment.dashboardError,
    workers: deployment.pool?.size ?? 0,
    vhosts: stored.vhosts.length,
    listeners: listenerStatuses(deployment),
    addresses: localIps,
    phpFpm: presentPhpFpm(files),
    cgi: data.cgi !== null,
  }
}
