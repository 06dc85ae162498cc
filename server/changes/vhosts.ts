import { rolesOf, servedBy } from '../analysis/map.ts'
import { formatAddress, parseVhostAddress } from '../model/address.ts'
import type { Vhost } from '../model/config.ts'
import { toAsciiName } from '../model/host-name.ts'
import { vhostLabel } from '../model/label.ts'
import type { VhostFilter, VhostView } from '../model/vhost-view.ts'
import { notFound } from '../model/refusal.ts'
import type { StoredConfig } from '../deployment/stored-config.ts'

export function getVhost(stored: StoredConfig, id: string): Vhost {
  const vhost = stored.table.vhost(id)
  if (!vhost) throw notFound(`vhost with the id ${id}`)
  return vhost
}

export function viewOf(stored: StoredConfig, vhost: Vhost): VhostView {
  return {
    ...vhost,
    revision: stored.revisionOf(vhost.id) ?? stored.revision,
    label: vhostLabel(vhost),
    roles: rolesOf(stored.table, vhost),
    serves: servedBy(stored.table, vhost),
  }
}

export function findVhosts(stored: StoredConfig, filter: VhostFilter): Vhost[] {
  const words = filter.search?.toLowerCase().split(/\s+/).filter(Boolean) ?? []
  const spellings = words.map((word) => [...new Set([word, toAsciiName(word)])])
  const parsed = filter.address ? parseVhostAddress(filter.address) : null
  const address = parsed ? formatAddress(parsed) : filter.address
  return stored.vhosts.filter(
    (vhost) =>
      (filter.enabled === undefined || vhost.enabled === filter.enabled) &&
      (!filter.tag || vhost.tags.includes(filter.tag)) &&
      (!address || vhost.addresses.includes(address)) &&
      spellings.every((either) => either.some((word) => searchText(vhost).includes(word))),
  )
}

export function facetsOf({ vhosts }: StoredConfig) {
  const counted = (values: string[]) => {
    const counts = new Map<string, number>()
    for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1)
    return [...counts]
  }
  const addresses = counted(vhosts.flatMap((vhost) => vhost.addresses))
  const tags = counted(vhosts.flatMap((vhost) => [...new Set(vhost.tags)]))
  return {
    addresses: addresses.map(([address, count]) => ({ address, count })),
    tags: tags.map(([tag, count]) => ({ tag, count })).sort((a, b) => a.tag.localeCompare(b.tag)),
  }
}

function searchText(vhost: Vhost): string {
  const { serverName, serverAliases, addresses, documentRoot, tags, note } = vhost
  return [serverName, serverAliases, addresses, documentRoot, tags, note].join('\n').toLowerCase()
}
