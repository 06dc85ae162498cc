import { findPhpFpm } from '../analysis/php-fpm.ts'
import { cgiLimits } from '../directives/scripts/cgi-switch.ts'
import type { ListenerStatus, Status } from '../model/status.ts'
import type { Control } from '../control/control.ts'
import { version } from './version.ts'

export function listenerStatuses({ stored, deployment }: Control): ListenerStatus[] {
  const live = new Map(deployment?.pool?.listeners().map((one) => [one.address, one]))
  return stored.table.listeners.map((listener) => {
    const { state, error } = live.get(listener.address) ?? { state: 'closed', error: null }
    return { ...listener, state, error }
  })
}

export function statusOf(control: Control): Status {
  const { stored, deployment } = control
  return {
    version,
    revision: stored.revision,
    liveRevision: deployment?.revision ?? null,
    notLive: deployment?.notLive ?? null,
    workers: deployment?.pool?.size ?? 0,
    vhosts: stored.vhosts.length,
    listeners: listenerStatuses(control),
    addresses: control.surroundings().localIps,
    phpFpm: findPhpFpm(control.surroundings().files),
    cgi: cgiLimits() !== null,
  }
}
