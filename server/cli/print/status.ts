import type { Status } from '../../model/status.ts'
import { counted } from '../output.ts'

const COVERED = 'open, through the listener on all addresses of its port'

export function statusLines(status: Status): string[] {
  const { version, revision, liveRevision, workers, vhosts, listeners } = status
  const { databaseError, dashboardError } = status
  const headline =
    liveRevision === null
      ? `No server runs. Revision ${revision} is stored, with ${counted(vhosts, 'vhost')}.`
      : `Hostyard ${version} serves revision ${liveRevision}: ` +
        `${counted(vhosts, 'vhost')}, ${counted(workers, 'worker')}.`
  return [
    headline,
    ...(databaseError ? [databaseError] : []),
    ...listeners.map(
      ({ address, state, error }) =>
        `Listener ${address}: ${error ?? (state === 'covered' ? COVERED : state)}`,
    ),
    ...(dashboardError ? [`Dashboard: not served. ${dashboardError}`] : []),
  ]
}
