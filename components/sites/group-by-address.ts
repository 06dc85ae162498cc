/** In the order that a connection tries them: `IP:port`, `IP:*`, `*:port`, `*:*`. */
function rank(address: string): number {
  return (address.startsWith('*') ? 2 : 0) + (address.endsWith('*') ? 1 : 0)
}

/** A site stands in the group of each of its addresses, and each group keeps config order. */
export function groupByAddress<Site extends { addresses: string[] }>(
  sites: Site[],
): [string, Site[]][] {
  const groups = new Map<string, Site[]>()
  for (const site of sites) {
    for (const address of site.addresses)
      groups.set(address, [...(groups.get(address) ?? []), site])
  }
  return [...groups].sort(
    ([a], [b]) => rank(a) - rank(b) || a.localeCompare(b, 'en', { numeric: true }),
  )
}
