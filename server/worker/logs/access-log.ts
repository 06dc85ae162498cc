import { LRUCache } from 'lru-cache'
import type { Server } from '../../directives/exchange.ts'
import { accessLogsOf, firstExchange, type AccessLog } from '../../directives/logs/access.ts'
import { STOCK_FORMATS } from '../../directives/logs/format.ts'
import { DISCARD } from '../../directives/logs/log-path.ts'
import type { Settings } from '../../directives/settings.ts'
import type { Decided } from '../../routing/decision.ts'
import type { Transaction } from '../transaction.ts'
import { vhostIdOf, type Finished } from './finished.ts'
import { lineWriter, type LineWriter } from './line-writer.ts'
import type { LogFile } from './log-file.ts'
import type { NamedFiles } from './named-files.ts'
import { noteIntake, meterBody } from './sizes.ts'

/** With the port that was reached, where Apache's `%p` would be the one in `ServerName`. */
const OWN_FORMAT = STOCK_FORMATS.get('vhost_combined')?.replace('%p', '%{local}p') ?? ''

type Plan = (Pick<AccessLog, 'path' | 'admits'> & { writer: LineWriter })[]

const NO_LOGS: Plan = []

/** Writes each request to the logs that its server names, or else to Hostyard's own. */
export class AccessLogs {
  private readonly ownWriter: LineWriter
  /** By a server's settings, which vhosts with no directives share. */
  private readonly plans = new WeakMap<Settings, Plan>()
  /** Thousands of vhosts share a few formats. */
  private readonly writers = new LRUCache<string, LineWriter>({ max: 200, memoMethod: lineWriter })

  constructor(
    readonly own: LogFile,
    private readonly named: NamedFiles,
    json: boolean,
  ) {
    this.ownWriter = lineWriter(json ? null : OWN_FORMAT)
  }

  /** Call it before a decision is carried out. */
  expect(transaction: Transaction, { decision, exchange }: Decided): void {
    const { kind } = decision
    const mayBeChunked =
      kind === 'proxy' || kind === 'script' || kind === 'listing' || decision.compress
    if (!mayBeChunked) return
    const plan = this.planFor(exchange.visit.server)
    if (plan.some(({ writer }) => writer.needsBody)) meterBody(transaction)
  }

  write(finished: Finished): void {
    const exchange = finished.transaction.exchange
    const plan = exchange ? this.planFor(exchange.visit.server) : NO_LOGS
    if (!exchange || plan === NO_LOGS) return this.own.append(this.ownLine(finished))
    if (plan.some(({ writer }) => writer.needsIntake)) noteIntake(finished.transaction)
    // A condition may ask for the status, which a cache or a client that left has the last word on.
    exchange.status = finished.status
    // However many of its logs fail, the own log gets a request once.
    let covered = false
    for (const { path, admits, writer } of plan) {
      if (path === DISCARD || admits?.(firstExchange(exchange)) === false) continue
      const needsSpare: boolean = !covered && (path === null || !this.named.isProven(path))
      const spare = needsSpare ? this.ownLine(finished) : ''
      covered ||= needsSpare
      if (path === null) this.own.append(spare)
      else
        this.named.append(
          path,
          vhostIdOf(finished.transaction),
          `${writer.write(finished)}\n`,
          this.own,
          spare,
        )
    }
  }

  private planFor({ settings }: Server): Plan {
    let plan = this.plans.get(settings)
    if (!plan) {
      plan = accessLogsOf(settings).map(({ path, admits, format }) => {
        return {
          path,
          admits,
          writer: format === null ? lineWriter(null) : this.writers.memo(format),
        }
      })
      this.plans.set(settings, (plan = plan.length > 0 ? plan : NO_LOGS))
    }
    return plan
  }

  private ownLine(finished: Finished): string {
    return `${this.ownWriter.write(finished)}\n`
  }
}
