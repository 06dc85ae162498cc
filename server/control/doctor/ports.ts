import { createServer } from 'node:net'
import { formatAddress, listenerCovers, socketsFor } from '../../model/address.ts'
import type { ListenAddress } from '../../model/address.ts'
import { errorCode } from '../../sites/error-code.ts'
import { bind } from '../../sites/listeners/bind.ts'
import type { Control } from '../control.ts'
import { ADMIN_PORT, describeListenFailure } from '../workers/listen-error.ts'
import { error, type Trouble } from './report.ts'

async function tryToOpen(socket: ListenAddress, whose = ''): Promise<Trouble[]> {
  const server = createServer((connection) => connection.destroy())
  try {
    await bind(server, socket)
    server.close()
    return []
  } catch (failure) {
    return [error(describeListenFailure(formatAddress(socket), errorCode(failure)) + whose)]
  }
}

/** A running server holds its ports, and its findings name those that it couldn't open. */
export async function portTroubles(control: Control, admin: ListenAddress | null) {
  if (control.deployment) return []
  const troubles = admin ? await tryToOpen(admin, " It is the dashboard's: see --admin.") : []
  for (const socket of socketsFor(control.stored.table.listeners)) {
    if (admin && (listenerCovers(socket, admin) || listenerCovers(admin, socket))) {
      troubles.push(error(describeListenFailure(formatAddress(socket), ADMIN_PORT)))
    } else troubles.push(...(await tryToOpen(socket)))
  }
  return troubles
}
