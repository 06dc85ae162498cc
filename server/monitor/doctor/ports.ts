import { formatAddress, socketsFor, type ListenAddress } from '../../model/address.ts'
import type { Deployment } from '../../deployment/deployment.ts'
import { obstacleTo } from '../../deployment/port-probe.ts'
import { describeListenFailure } from '../../deployment/workers/listen-error.ts'
import { error, type Trouble } from '../../model/doctor.ts'

/** A running server holds its ports, and its findings name the listeners that it couldn't open. */
export async function portTroubles(
  deployment: Deployment,
  admin?: ListenAddress,
): Promise<Trouble[]> {
  if (deployment.pool) return deployment.dashboardError ? [error(deployment.dashboardError)] : []
  const troubles: Trouble[] = []
  for (const socket of [
    ...(admin ? [admin] : []),
    ...socketsFor(deployment.stored.table.listeners),
  ]) {
    const isAdmin = socket === admin
    const code = await obstacleTo(socket, isAdmin ? undefined : admin)
    if (code === null) continue
    const failure = describeListenFailure(formatAddress(socket), code)
    troubles.push(error(isAdmin ? `${failure} It is the dashboard's: see --admin.` : failure))
  }
  return troubles
}
