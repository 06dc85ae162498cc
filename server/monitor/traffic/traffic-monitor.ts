import { setTimeout as sleep } from 'node:timers/promises'
import type { RoutingTable } from '../../routing/table.ts'
import { addTally, emptyTally } from '../../protocol/tally.ts'
import { logTrouble, reported, takeReport } from '../../protocol/traffic.ts'
import type { Report } from '../../protocol/traffic.ts'
import type { WorkerPool } from '../../deployment/workers/pool.ts'
import { LiveLog } from './live-log.ts'
import { LogTroubles } from './log-troubles.ts'
import { Sample } from './sample.ts'
import { Series } from './series.ts'
import { Totals } from './totals.ts'
import { UnknownHosts } from './unknown-hosts.ts'

const PRUNE_MS = 10 * 60_000
/** How long a reader waits for a busy worker before it makes do with what has been reported. */
const PATIENCE_MS = { all: 1000, details: 20 }

/** Keeps what the workers report of their requests. All of it is in memory, and bounded. */
export class TrafficMonitor {
  readonly since = Date.now()
  readonly server = new Series()
  readonly vhosts = new Map<string, Series>()
  readonly totals = new Totals()
  readonly liveLog = new LiveLog()
  readonly sample = new Sample()
  readonly unknownHosts = new UnknownHosts()
  readonly troubles: LogTroubles
  /** When requests last came too fast for all to be kept in detail. */
  lastThinned = 0
  private lastPruned = Date.now()

  constructor(
    private readonly pool: WorkerPool,
    /** The stored table, which changes in place. */
    private readonly table: RoutingTable,
    readonly logsRequests: boolean,
  ) {
    this.troubles = new LogTroubles(table)
    pool.onNotice(reported, (report) => this.take(report))
    pool.onNotice(logTrouble, (trouble) => this.troubles.note(trouble))
  }

  /** Takes in what the workers haven't reported yet. */
  async catchUp(part: 'all' | 'details'): Promise<void> {
    const taken = this.pool
      .ask(takeReport, part)
      .then((all) => all.forEach((one) => this.take(one)))
    await Promise.race([taken, sleep(PATIENCE_MS[part], undefined, { ref: false })])
  }

  private take({ tallies, seen, skipped, unclaimed }: Report): void {
    const now = Date.now()
    const sum = emptyTally()
    for (const [vhostId, tally] of tallies) {
      addTally(sum, tally)
      this.totals.add(vhostId, tally, this.table)
      let series = this.vhosts.get(vhostId)
      if (!series) this.vhosts.set(vhostId, (series = new Series()))
      series.add(tally, now)
    }
    this.server.add(sum, now)
    for (const one of seen) {
      this.liveLog.add(one)
      this.sample.add(one)
    }
    for (const one of unclaimed) this.unknownHosts.add(one, now)
    if (skipped > 0) this.lastThinned = now
    if (now - this.lastPruned > PRUNE_MS) this.prune(now)
  }

  private prune(now: number): void {
    this.lastPruned = now
    this.totals.prune(this.table)
    for (const vhostId of this.vhosts.keys())
      if (!this.table.vhost(vhostId)) this.vhosts.delete(vhostId)
  }
}
