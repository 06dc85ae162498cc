import { vhostRef } from '../../analysis/answers.ts'
import { canonicalIp } from '../../model/address.ts'
import type { UnknownHost } from '../../model/traffic.ts'
import { chooseAt } from '../../routing/choose.ts'
import type { RoutingTable } from '../../routing/table.ts'
import type { Unclaimed } from '../../protocol/traffic.ts'

const MOST_NAMES = 500
const KEPT_MS = 7 * 24 * 3_600_000

type Counted = Unclaimed & { lastSeen: number }

const mostAskedFirst = (a: Counted, b: Counted) =>
  b.requests - a.requests || b.lastSeen - a.lastSeen

/** The host names that requests asked for and no vhost has. */
export class UnknownHosts {
  /** In the order in which they were last seen. */
  private readonly names = new Map<string, Counted>()

  add({ name, ip, port, requests }: Unclaimed, now: number): void {
    if (name.startsWith('[') || canonicalIp(name) !== null) return
    const key = `${name} ${ip} ${port}`
    const earlier = this.names.get(key)?.requests ?? 0
    this.names.delete(key)
    this.names.set(key, { name, ip, port, requests: earlier + requests, lastSeen: now })
    if (this.names.size > MOST_NAMES) this.prune(now)
  }

  /** Leaves out the names that have been given a site since. */
  list(table: RoutingTable, now: number): UnknownHost[] {
    return [...this.names.values()]
      .filter(({ name, ip, port, lastSeen }) => {
        return (
          now - lastSeen < KEPT_MS &&
          table.socketFor(ip, port) &&
          chooseAt(table, ip, port, name, '/').unclaimed
        )
      })
      .sort(mostAskedFirst)
      .map(({ lastSeen, ...counted }) => {
        const group = table.groupFor(counted.ip, counted.port)
        return {
          ...counted,
          address: group?.address ?? `*:${counted.port}`,
          primary: group?.primary ? vhostRef(group.primary) : null,
          lastSeen: new Date(lastSeen).toISOString(),
        }
      })
  }

  /** Keeps the most asked and the newest, so that a scan of made-up names drives out no real one. */
  private prune(now: number): void {
    const all = [...this.names.values()].filter(({ lastSeen }) => now - lastSeen < KEPT_MS)
    const share = MOST_NAMES * 0.4
    const kept = new Set([...all.slice(-share), ...all.sort(mostAskedFirst).slice(0, share)])
    for (const [key, counted] of this.names) if (!kept.has(counted)) this.names.delete(key)
  }
}
