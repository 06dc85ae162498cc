import type { Readiness } from '../../model/traffic.ts'
import type { Control } from '../../control/control.ts'
import { listenerStatuses } from '../../deployment/status.ts'

/** Whether a load balancer should send requests here. Anyone may ask, so it names no address. */
export function readinessOf(control: Control): Readiness {
  const reasons = []
  if (!control.deployment?.pool?.size) reasons.push('No worker is serving.')
  if (listenerStatuses(control).some(({ state }) => state === 'failed')) {
    reasons.push("A listener can't be opened.")
  }
  return { ready: reasons.length === 0, reasons }
}
