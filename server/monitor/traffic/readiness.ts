import type { Readiness } from '../../model/traffic.ts'
import type { Deployment } from '../../deployment/deployment.ts'
import { listenerStatuses } from '../../deployment/status.ts'

/** Whether a load balancer should send requests here. Anyone may ask, so it names no address. */
export function readinessOf(deployment: Deployment): Readiness {
  const reasons = []
  if (!deployment.pool?.size) reasons.push('No worker is serving.')
  if (listenerStatuses(deployment).some(({ state }) => state === 'failed')) {
    reasons.push("A listener can't be opened.")
  }
  return { ready: reasons.length === 0, reasons }
}
