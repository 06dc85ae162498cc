import { toBytes } from '../../directives/bytes.ts'
import { splitQuery } from '../../directives/url.ts'
import { addRequest, emptyTally, type Tally } from '../../protocol/tally.ts'
import {
  reported,
  takeReport,
  LONGEST_TARGET,
  type Report,
  type Seen,
  type Unclaimed,
} from '../../protocol/traffic.ts'
import type { Channel } from '../channel.ts'
import type { Transaction } from '../transaction.ts'
import { troubleOf } from './error-log.ts'
import { vhostIdOf, clientOf, userOf, type Finished } from './finished.ts'
import { isTunnel } from './sizes.ts'

const REPORT_MS = 500
const LONGEST_WAIT_MS = 5000

/** Requests are kept in detail while an allowance lasts, so a burst is whole and a flood is cheap. */
const ALLOWANCE = 1500
const REFILL_PER_MS = 0.2
/** The last of it is for a site's first few requests of each class of status in a report. */
const RESERVE = 500
const FIRST_FEW = 5

const MOST_NAMES = 200
const LONGEST_NAME = 253

const LONGEST_FIELD = 300

const cut = (bytes: string | null | undefined) => bytes?.slice(0, LONGEST_FIELD) ?? null

function seenOf(finished: Finished, vhostId: string, logs: boolean): Seen {
  const { transaction, status } = finished
  const { ip, port, tls, method, target, headers } = transaction.request
  return {
    vhostId,
    time: finished.began,
    ip,
    port,
    scheme: tls ? 'https' : 'http',
    client: clientOf(transaction),
    host: cut(headers.host),
    method: method.slice(0, LONGEST_FIELD),
    target: (logs ? target : splitQuery(target).path).slice(0, LONGEST_TARGET),
    status,
    logged: logs ? loggedOf(finished) : null,
  }
}

function loggedOf({ transaction, sent, milliseconds }: Finished): Seen['logged'] {
  const { headers } = transaction.request
  const trouble = troubleOf(transaction)
  return {
    bytes: sent,
    milliseconds,
    user: cut(userOf(transaction.exchange)),
    referer: cut(headers.referer),
    userAgent: cut(headers['user-agent']),
    trouble: cut(trouble && toBytes(trouble)),
  }
}

/** Counts a worker's requests, and reports to the control process, which keeps the history. */
export class Counter {
  private tallies = new Map<string, Tally>()
  private seen: Seen[] = []
  private readonly unclaimed = new Map<string, Unclaimed>()
  private skipped = 0
  private allowance = ALLOWANCE
  private refilled = 0
  private timer: NodeJS.Timeout | null = null
  private lastVhosts = 0

  constructor(
    private readonly logs: boolean,
    private readonly channel: Channel,
  ) {
    channel.replyTo(takeReport, (part) => this.take(part))
  }

  count(finished: Finished): void {
    const { transaction, status, sent, milliseconds } = finished
    this.timer ??= this.reportSoon()
    const vhostId = vhostIdOf(transaction)
    let tally = this.tallies.get(vhostId)
    if (!tally) this.tallies.set(vhostId, (tally = emptyTally()))
    addRequest(tally, status, sent, isTunnel(finished) ? null : milliseconds)
    const rare = (tally[Math.floor(status / 100) - 1] ?? 0) <= FIRST_FEW
    if (this.allowance >= (rare ? 1 : RESERVE)) {
      this.allowance--
      this.seen.push(seenOf(finished, vhostId, this.logs))
    } else this.skipped++
    if (transaction.repeated?.unclaimed !== false) this.noteName(transaction)
  }

  private noteName({ exchange, request: { ip, port } }: Transaction): void {
    if (!exchange) return
    const { visit, proxy } = exchange
    if (!visit.unclaimed || !visit.host || proxy === 'forward') return
    const { name } = visit.host
    if (name === visit.server.name || name.length > LONGEST_NAME) return
    const key = `${name} ${ip} ${port}`
    const known = this.unclaimed.get(key)
    if (known) known.requests++
    else if (this.unclaimed.size < MOST_NAMES)
      this.unclaimed.set(key, { name, ip, port, requests: 1 })
  }

  /** A report costs by the site, so with many sites there are fewer. */
  private reportSoon(): NodeJS.Timeout {
    const now = performance.now()
    this.allowance = Math.min(ALLOWANCE, this.allowance + (now - this.refilled) * REFILL_PER_MS)
    this.refilled = now
    const send = () => {
      this.timer = null
      this.channel.notify(reported, this.take('all'))
    }
    return setTimeout(send, Math.min(REPORT_MS + this.lastVhosts, LONGEST_WAIT_MS)).unref()
  }

  private take(part: 'all' | 'details'): Report {
    const { seen, skipped } = this
    const report: Report = { tallies: [], seen, skipped, unclaimed: [...this.unclaimed.values()] }
    this.seen = []
    this.skipped = 0
    this.unclaimed.clear()
    if (part === 'details') return report
    report.tallies = [...this.tallies]
    this.lastVhosts = this.tallies.size
    this.tallies = new Map()
    return report
  }
}
