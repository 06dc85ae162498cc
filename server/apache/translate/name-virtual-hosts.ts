import { vhostLabel } from '../../model/label.ts'
import type { Dialect } from '../read/reading.ts'
import type { Remark } from '../remark.ts'
import type { DraftVhost } from './vhost.ts'

/**
 * Takes from each vhost the addresses on which an old Apache never chose it. `named` holds the
 * addresses that have a `NameVirtualHost`.
 */
export function dropUnreachableAddresses(
  drafts: readonly DraftVhost[],
  named: ReadonlySet<string>,
  dialect: Dialect,
  remarks: Remark[],
): void {
  const owners = new Map<string, DraftVhost>()
  const isNamed = (address: string) =>
    named.has(address) || (dialect === '2.2' && named.has(address.replace(/\d+$/, '*')))
  for (const draft of drafts) {
    const { vhost, at } = draft
    if (!vhost.enabled) continue
    const lost = vhost.addresses.flatMap((address) => {
      if (isNamed(address)) return []
      const first = owners.get(address)
      const catchAll = dialect === '1.3' && address.startsWith('*:') ? owners.get('*:*') : undefined
      const winner = first ?? catchAll
      return winner ? [{ address, shared: first !== undefined, winner }] : []
    })
    const kept = vhost.addresses.filter((one) => !lost.some(({ address }) => address === one))
    for (const { address, shared, winner } of lost) {
      const other = vhostLabel(winner.vhost)
      const cause = shared
        ? `${address} has no NameVirtualHost, so only ${other} answered there`
        : `${other} stands first on _default_:*, so it also answered on ${address}`
      const effect = kept.length > 0 ? 'no longer has that address' : 'is imported disabled'
      remarks.push({
        kind: 'translated',
        directive: 'VirtualHost',
        message: `In Apache ${dialect}, ${cause}. ${vhostLabel(vhost)} ${effect}.`,
        at,
        vhostId: vhost.id,
        finding: {
          code: shared ? 'name-virtual-host-missing' : 'default-shadowed',
          severity: 'warning',
        },
      })
    }
    for (const address of kept) if (!owners.has(address)) owners.set(address, draft)
    if (kept.length === 0) vhost.enabled = false
    else {
      vhost.addresses = kept
      vhost.addressNames = vhost.addressNames.filter(({ address }) => kept.includes(address ?? ''))
    }
  }
}
