import { refuseLongHead } from '../../directives/limits/sizes.ts'
import type { SiteRequest } from '../../directives/request.ts'
import type { Settings } from '../../directives/settings.ts'
import { arrive, ArrivedVisit, type Arrival } from '../../routing/arrival.ts'
import type { Decided } from '../../routing/decision.ts'
import type { DiskFiles } from '../../routing/disk-files.ts'
import type { MachineEnvironment } from '../../routing/environment.ts'
import type { RoutingTable } from '../../routing/table.ts'
import type { PreparedResponse } from '../content/prepared-response.ts'
import { keepAliveOf, type KeepAlive } from '../limits/keep-alive.ts'
import { MAIN_SERVER } from '../../protocol/traffic.ts'
import { handshakeOf, type Handshake, type FileRead, type Reads } from './recording.ts'

export type Cacheable = Decided<'file' | 'redirect'>

/** What a request must have in common with the one that was decided. Many sites share one. */
export interface Variant extends Pick<SiteRequest, 'ip' | 'method' | 'version'> {
  client: string | null
  headers: { name: string; value: string | undefined }[]
}

const MOST_VARIANTS = 1000

/** Gives the one in `variants` that is the same, if there is one. */
export function variantOf(
  variants: Map<string, Variant>,
  { ip, method, version }: SiteRequest,
  reads: Reads,
): Variant {
  // `Host` is a part of the key under which a decision is kept.
  const read = [...reads.headers].filter(([name]) => name !== 'host')
  const headers = read.map(([name, value]) => ({ name, value }))
  const variant = { ip, method, version, client: reads.client, headers }
  const key = JSON.stringify(variant)
  if (variants.size >= MOST_VARIANTS) variants.clear()
  if (!variants.has(key)) variants.set(key, variant)
  return variants.get(key) ?? variant
}

function sameHandshake(a: Handshake | null, b: Handshake | null = null): boolean {
  if (a === null || b === null) return a === b
  return (
    a.serverName === b.serverName &&
    a.vhostId === b.vhostId &&
    a.chosen === b.chosen &&
    a.used === b.used
  )
}

function isStillSo(read: FileRead, files: DiskFiles): boolean {
  if (read.how === 'load') return files.load(read.path, read.parse) === read.found
  return (read.how === 'stat' ? files.stat(read.path) : files.readable(read.path)) === read.found
}

/** In place of the request that was decided, of which nothing more is held. */
const NO_REQUEST: SiteRequest = {
  ip: '',
  port: 0,
  client: '',
  clientPort: 0,
  method: '',
  target: '',
  version: '',
  headers: {},
}

/** A decision, with all that it rests on. While none of that differs, the engine would repeat it. */
export class CachedDecision {
  prepared: PreparedResponse | null = null
  /** Another one for the same URL. */
  next: CachedDecision | null = null
  // These three repeat what `decided` holds, which among many sites is seldom in the CPU's cache.
  readonly vhostId: string
  readonly unclaimed: boolean
  readonly keepAlive: KeepAlive
  private trustedUntil = 0
  private invalidations = 0
  private readonly handshake: Handshake | null
  private readonly primary: Settings
  private readonly fileReads: FileRead[]
  private readonly decided: Cacheable

  constructor(
    request: SiteRequest,
    decided: Cacheable,
    private readonly arrival: Arrival,
    private readonly variant: Variant,
    reads: Reads,
    private readonly environment: MachineEnvironment,
    private tableVersion: number,
  ) {
    this.handshake = request.tls ? handshakeOf(request.tls) : null
    this.vhostId = decided.decision.vhostId ?? MAIN_SERVER
    this.unclaimed = arrival.unclaimed
    this.keepAlive = keepAliveOf(decided.exchange)
    this.primary = arrival.primary
    this.fileReads = reads.fileReads.slice()
    this.decided = this.decisionFor(NO_REQUEST, decided)
  }

  /** Whether it was made for a request like this one, whose port, `Host` and target are the same. */
  suits(request: SiteRequest): boolean {
    const { ip, method, version, client, headers } = this.variant
    if (request.ip !== ip) return false
    if (request.method !== method || request.version !== version) return false
    if (client !== null && request.client !== client) return false
    for (const { name, value } of headers) if (request.headers[name] !== value) return false
    return sameHandshake(this.handshake, request.tls) && !refuseLongHead(request, this.primary)
  }

  /** Whether the table and the disk still say what they said. Ask it of a request that it `suits`. */
  isCurrent(table: RoutingTable, request: SiteRequest, now: number): boolean {
    const { environment, fileReads } = this
    const { files } = environment
    if (table.version !== this.tableVersion) {
      const [old, fresh] = [this.arrival, arrive(table, request, environment)]
      if (fresh.server !== old.server || fresh.primary !== old.primary) return false
      if (fresh.unclaimed !== old.unclaimed || fresh.keyed !== old.keyed) return false
      this.tableVersion = table.version
    }
    if (now < this.trustedUntil && files.invalidations() === this.invalidations) return true
    let until = Infinity
    for (const read of fileReads) {
      if (!isStillSo(read, files)) return false
      until = Math.min(until, files.trustedUntil(read.path))
    }
    this.trustedUntil = until
    this.invalidations = files.invalidations()
    return true
  }

  /** Its exchange is this request's own, for the logs. What that holds is shared, and only to be read. */
  decisionFor(request: SiteRequest, { decision, exchange } = this.decided): Cacheable {
    const visit = new ArrivedVisit(this.arrival, request, this.environment)
    return { decision, exchange: exchange.repeatedFor(visit) }
  }
}
