import { ownBalancers } from '../../analysis/served.ts'
import type { WorkerPool } from '../../deployment/workers/pool.ts'
import { hasStatus } from '../../directives/proxy/balancer.ts'
import type { ConfigChange, Vhost } from '../../model/config.ts'
import { failingChecks } from '../../protocol/upstreams.ts'
import { serverFor } from '../../routing/compile-server.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { Dialler } from '../../worker/proxy/dial.ts'
import { runProbe, type Probe } from './probe.ts'

/** How a member's checks have gone. Times are in milliseconds since 1970. */
export interface CheckRecord {
  id: string
  failing: boolean
  lastPass: number
  lastFailure: number
  reason: string | null
}

interface Watch extends CheckRecord {
  probe: Probe
  /** Results in a row that disagree with `failing`. */
  streak: number
  timer?: NodeJS.Timeout
  ended?: true
}

/** First checks are spread over this time, so that a large config doesn't start with a burst. */
const SPREAD_MS = 500

/** Runs the members' active health checks, once for all workers, and tells those who fails. */
export class HealthChecker {
  /** By the id of each vhost that has members, or null for the main server, then by member. */
  private readonly watches = new Map<string | null, Map<string, Watch>>()
  private readonly failing: Set<string>
  private readonly dialler = new Dialler()
  private telling = false

  constructor(
    private readonly pool: WorkerPool,
    table: RoutingTable,
  ) {
    // A member that failed under the last control process gets no request until it passes.
    this.failing = new Set(pool.lastShared(failingChecks))
    this.follow(table, { main: table.main, put: table.config().vhosts, remove: [] })
  }

  /** Takes in a change that `table` already holds. */
  follow(table: RoutingTable, { main, put, remove }: ConfigChange): void {
    const inheriting = main ? [null, ...this.watches.keys()] : []
    for (const id of new Set([...inheriting, ...remove, ...put.map((vhost) => vhost.id)])) {
      const vhost = id === null ? null : table.vhost(id)
      this.watch(id, vhost === null || vhost?.enabled ? probesOf(table, vhost) : null)
    }
  }

  records(): CheckRecord[] {
    return [...this.watches.values()].flatMap((ofServer) => [...ofServer.values()])
  }

  stop(): void {
    for (const id of this.watches.keys()) this.watch(id, null)
  }

  private watch(owner: string | null, probes: Probe[] | null): void {
    const before = this.watches.get(owner) ?? new Map<string, Watch>()
    const after = new Map<string, Watch>()
    for (const probe of probes ?? []) {
      const { id } = probe.member
      const known = before.get(id)
      const failing = this.failing.has(id)
      const blank = { id, failing, lastPass: 0, lastFailure: 0, reason: null, streak: 0 }
      const watch = { ...(known ?? blank), probe }
      const sameCheck = known && JSON.stringify(known.probe.check) === JSON.stringify(probe.check)
      after.set(id, sameCheck ? Object.assign(known, { probe }) : watch)
      if (!sameCheck) this.checkAfter(watch, Math.random() * SPREAD_MS)
    }
    for (const [id, watch] of before) {
      if (after.get(id) === watch) continue
      watch.ended = true
      clearTimeout(watch.timer)
      if (!after.has(id)) this.setFailing(watch, false)
    }
    if (probes) this.watches.set(owner, after)
    else this.watches.delete(owner)
  }

  private checkAfter(watch: Watch, delay: number): void {
    watch.timer = setTimeout(() => void this.check(watch), delay).unref()
  }

  private async check(watch: Watch): Promise<void> {
    const cause = await runProbe(this.dialler, watch.probe)
    if (watch.ended) return
    const { passes, fails, interval } = watch.probe.check
    if (cause === null) watch.lastPass = Date.now()
    else {
      watch.lastFailure = Date.now()
      watch.reason = `Its health check failed: ${cause}.`
    }
    watch.streak = (cause !== null) === watch.failing ? 0 : watch.streak + 1
    if (watch.streak >= (watch.failing ? passes : fails)) this.setFailing(watch, !watch.failing)
    this.checkAfter(watch, interval)
  }

  private setFailing(watch: Watch, failing: boolean): void {
    if (watch.failing === failing) return
    watch.failing = failing
    watch.streak = 0
    if (failing) this.failing.add(watch.id)
    else this.failing.delete(watch.id)
    if (this.telling) return
    this.telling = true
    setImmediate(() => {
      this.telling = false
      void this.pool.share(failingChecks, [...this.failing])
    })
  }
}

/** Null if the server has no members at all. */
function probesOf(table: RoutingTable, vhost: Vhost | null): Probe[] | null {
  const members = ownBalancers(table, vhost).flatMap((balancer) => balancer.members)
  if (members.length === 0) return null
  const server = serverFor(table.main, vhost)
  return members.flatMap((member) => {
    const off = hasStatus(member, 'D') || hasStatus(member, 'S')
    return member.check && !off ? { member, check: member.check, server } : []
  })
}
