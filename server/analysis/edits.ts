import { formatAddress, socketServes } from '../model/address.ts'
import type { Vhost, VhostFields } from '../model/config.ts'
import { withVhostDefaults } from '../model/defaults.ts'
import type { Edit } from '../model/edit.ts'
import { splitOf } from '../model/http-side.ts'
import type { RoutingTable } from '../routing/table.ts'
import { addressParts, socketsOf } from './reach/endpoints.ts'
import { line } from './tree.ts'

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

/** A new primary must speak TLS if the one that it stands in front of does. */
export function tlsDirectivesOf(
  primary: Vhost | undefined,
  address: string,
): VhostFields['directives'] {
  if (primary && splitOf(primary)?.plain.includes(address)) return []
  return primary?.directives.filter(({ name }) => /^SSL(?!Proxy|Require)/i.test(name)) ?? []
}

/** A vhost that, as the primary of an address, answers 404 to every name that no site has. */
export function catchAllVhost(address: string, primary: Vhost | undefined): VhostFields {
  return withVhostDefaults({
    addresses: [address],
    serverName: 'catch-all.invalid',
    note: 'Refuses the names that no site has. Keep it first.',
    directives: [...tlsDirectivesOf(primary, address), line('Redirect', '404', '/')],
  })
}
