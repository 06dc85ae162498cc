import { formatAddress, socketServes } from '../model/address.ts'
import type { Edit } from '../model/edit.ts'
import type { RoutingTable } from '../routing/table.ts'
import { addressParts, socketsOf } from './reach/endpoints.ts'

/**
 * Edits that add a listener for each of these vhost addresses that has none. A port that is open on
 * one IP already serves `*`, and is never opened wider.
 */
export function listenerEdits(table: RoutingTable, addresses: string[]): Edit[] {
  const sockets = [...socketsOf(table)]
  const edits: Edit[] = []
  const widestFirst = addresses
    .map(addressParts)
    .sort((a, b) => Number(b.ip === '*') - Number(a.ip === '*'))
  for (const { ip, port } of widestFirst) {
    if (sockets.some((socket) => socketServes(socket, { ip, port }))) continue
    const socket = { ip, port: port === '*' ? (sockets[0]?.port ?? 80) : port }
    sockets.push(socket)
    edits.push({ kind: 'add-listener', listener: { address: formatAddress(socket) } })
  }
  return edits
}
