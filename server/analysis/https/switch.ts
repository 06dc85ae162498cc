import type { Vhost } from '../../model/config.ts'
import type { Edit } from '../../model/edit.ts'
import { splitOf } from '../../model/http-side.ts'
import {
  addressesToListenOn,
  checksClients,
  plainAddresses,
  readHttps,
  withHttps,
} from '../../model/https-switch.ts'
import type { Https } from '../../model/https.ts'
import { vhostLabel } from '../../model/label.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { speaksTlsOn } from '../../routing/tls/sides.ts'
import { InputError } from '../input.ts'
import { listenerEdits } from '../edits.ts'

/** All the vhosts of an address get the scheme of its primary. */
function refuseMixed(table: RoutingTable, { id }: Vhost, addresses: string[], secure: boolean) {
  const others = table.fork({ put: [], remove: [id] })
  for (const address of addresses) {
    const other = others.group(address)?.primary
    if (!other || speaksTlsOn(table.main, other, address) === secure) continue
    const scheme = secure ? 'plain HTTP' : 'HTTPS'
    const cause = `${vhostLabel(other)} serves ${scheme} on ${address}, and an address has one scheme.`
    throw new InputError('port', `${cause} Choose another port.`)
  }
}

/** The edits that set a site's switch so, or with null turn it off. Throws `InputError`. */
export function httpsEdits(table: RoutingTable, vhost: Vhost, next: Https | null): Edit[] {
  if (!next && !readHttps(vhost)) return []
  if (!next && checksClients(vhost)) {
    const cause = 'Without HTTPS, the site would be open to clients that have no certificate.'
    throw new InputError('enabled', `${cause} Remove its SSLVerifyClient first.`)
  }
  const patch = withHttps(vhost, next)
  const plain = plainAddresses(patch)
  const isNew = (address: string) => !vhost.addresses.includes(address)
  refuseMixed(table, vhost, next ? (splitOf(patch)?.secure ?? patch.addresses) : [], true)
  refuseMixed(table, vhost, plain.filter(isNew), false)
  const opened = addressesToListenOn(patch, table.listeners).filter(isNew)
  return [{ kind: 'update', id: vhost.id, patch }, ...listenerEdits(table, opened)]
}
