import type { SiteRequest } from '../../directives/request.ts'
import { decide } from '../../routing/decide.ts'
import type { Decided } from '../../routing/decision.ts'
import type { MachineEnvironment } from '../../routing/environment.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { CachedDecision, variantOf, type Variant } from './cached-decision.ts'
import { record } from './recording.ts'

const LONGEST_KEY = 512
const MOST_URLS = 50_000
const MOST_FOR_ONE_URL = 6
/** About what a kept decision holds besides its response, and the most that all may hold. */
const DECISION_BYTES = 1500
const MOST_BYTES = 48 * 1024 * 1024

function keyOf({ port, method, target, headers: { host } }: SiteRequest): string | null {
  if ((method !== 'GET' && method !== 'HEAD') || host === undefined) return null
  // A target holds no space, so no two requests can spell the same key.
  return host.length + target.length > LONGEST_KEY ? null : `${port} ${target} ${host}`
}

/** Recording is slow, so a URL that never gains by it is tried less and less often. */
function isWorthRecording(misses: number): boolean {
  return misses % 256 === 0 || (misses > 1 && (misses & (misses - 1)) === 0)
}

/** Spares the engine the requests that it has decided before, and would decide the same again. */
export class DecisionCache {
  private readonly cached = new Map<string, CachedDecision>()
  private readonly misses = new Map<string, number>()
  private readonly variants = new Map<string, Variant>()
  private bytes = 0

  constructor(
    private readonly table: RoutingTable,
    private readonly environment: MachineEnvironment,
  ) {}

  /** A decision that holds for this request, or else a new one from the engine. */
  answer(request: SiteRequest, now: number): CachedDecision | Decided | Promise<Decided> {
    const key = keyOf(request)
    if (key === null) return decide(this.table, request, this.environment)
    for (let cached = this.cached.get(key) ?? null; cached; cached = cached.next) {
      if (!cached.suits(request)) continue
      if (cached.isCurrent(this.table, request, now)) return cached
      this.forget(key)
      break
    }
    const misses = (this.misses.get(key) ?? 0) + 1
    if (this.misses.size >= MOST_URLS) this.misses.clear()
    this.misses.set(key, misses)
    return isWorthRecording(misses)
      ? this.keep(key, request)
      : decide(this.table, request, this.environment)
  }

  /** Counts memory that a kept decision has come to hold. When it is too much, all start anew. */
  charge(bytes: number): void {
    if ((this.bytes += bytes) <= MOST_BYTES) return
    this.cached.clear()
    this.misses.clear()
    this.bytes = 0
  }

  private keep(key: string, request: SiteRequest) {
    const { table, environment } = this
    const { decided, arrival, reads } = record(table, request, environment)
    if (decided instanceof Promise || !reads || decided.exchange.visit.failure) return decided
    const { decision, exchange } = decided
    if (decision.kind !== 'file' && decision.kind !== 'redirect') return decided
    const variant = variantOf(this.variants, request, reads)
    const cached = new CachedDecision(
      request,
      { decision, exchange },
      arrival,
      variant,
      reads,
      environment,
      table.version,
    )
    let count = 0
    for (let other = this.cached.get(key) ?? null; other; other = other.next) count++
    if (count >= MOST_FOR_ONE_URL) this.forget(key)
    cached.next = this.cached.get(key) ?? null
    this.cached.set(key, cached)
    // With nothing kept before, this miss says nothing against the URL.
    if (count === 0) this.misses.delete(key)
    this.charge(DECISION_BYTES + key.length)
    return cached
  }

  private forget(key: string): void {
    for (let cached = this.cached.get(key) ?? null; cached; cached = cached.next) {
      this.bytes -= DECISION_BYTES + key.length + (cached.prepared?.size ?? 0)
    }
    this.cached.delete(key)
  }
}
