import type { HeaderList } from '../../directives/header-list.ts'
import type { Failure } from '../transaction.ts'
import { ClientSink } from '../proxy/client-sink.ts'
import { fetchUpstream } from '../proxy/fetch-upstream.ts'
import { CLIENT_LEFT, type Flow, type UpstreamSink } from '../proxy/sink.ts'
import { describes, updated, validatorsOf } from './conditions.ts'
import type { Entry } from './entry-file.ts'
import type { LockOutcome } from './locks.ts'
import type { Lookup } from './lookup.ts'
import { ageOf, coversError, timeLeft } from './reuse.ts'
import { updateMetadata, remove } from './store.ts'
import { dated, storable, StoringSink } from './storing-sink.ts'

const ERRORS = new Set([500, 502, 503, 504])
const UNCONDITIONAL = { 'if-none-match': null, 'if-modified-since': null }

/** A request with credentials or a cookie doesn't take from others what was stored without them. */
const isAboutRequest = (verdict: unknown) => verdict === 'cookie' || verdict === 'authorization'

interface RefreshJob {
  /** What is stored for this request, but can't be used as it is. */
  entry: Entry | null
  /** The start of `Cache-Status`, which says why the upstream is asked. */
  forwarded: string
  unlock(outcome: LockOutcome): void
  /** Answers from the cache after all. Null when the client has its answer already. */
  answer: ((entry: Entry, more: HeaderList) => void) | null
}

/** Asks the upstream for a response that the cache lacks, or whether the one that it has still holds. */
export function refresh(lookup: Lookup, job: RefreshJob): void {
  const validators = job.entry && validatorsOf(job.entry.headers)
  const sink = new Refresh(lookup, job, validators !== null)
  const whole = { ...(validators ?? UNCONDITIONAL), range: null, 'if-range': null }
  const options = job.answer
    ? { headers: validators ?? {} }
    : { headers: whole, method: 'GET', detached: true }
  try {
    fetchUpstream(lookup.delivery, lookup.decided, sink, options)
  } catch (error) {
    job.unlock('failed')
    if (job.answer) throw error
  }
}

class Refresh implements UpstreamSink {
  private readonly askedAt = Date.now()
  private next: UpstreamSink | null = null

  constructor(
    private readonly lookup: Lookup,
    private readonly job: RefreshJob,
    private readonly validates: boolean,
  ) {}

  start(status: number, received: HeaderList, flow: Flow): void {
    const { lookup, job, askedAt } = this
    const { entry, answer, forwarded, unlock } = job
    const headers = dated(received)
    const head = answer !== null && lookup.delivery.request.method === 'HEAD'
    if (entry && status === 304 && this.validates) return this.confirm(entry, status, headers)
    if (entry && head && status === 200 && entry.status === 200) {
      const stored: HeaderList = [['Content-Length', String(entry.length)], ...entry.headers]
      if (describes(headers, status, stored)) return this.confirm(entry, status, headers)
    }
    if (ERRORS.has(status) && this.fallBack(`${forwarded}; fwd-status=${status}`)) {
      return flow.cancel()
    }
    const verdict = head ? 'method' : lookup.policyFor(status, headers, askedAt)
    // Other statuses may be about this one request, and leave the stored response as good as it was.
    const superseded = status < 400 ? status !== 304 : status === 404 || status === 410
    const gone = superseded && typeof verdict === 'string' && !isAboutRequest(verdict)
    if (entry && gone) lookup.writing(() => remove(entry))
    if (answer) lookup.counts.misses++
    this.next = new StoringSink(lookup, this.client(), {
      verdict,
      since: askedAt,
      forwarded,
      unlock,
    })
    this.next.start(status, headers, flow)
  }

  data(chunk: Buffer): boolean {
    return this.next?.data(chunk) ?? true
  }

  end(): void {
    this.next?.end()
  }

  fail(failure: Failure): void {
    if (this.next) return this.next.fail(failure)
    const { lookup, job } = this
    const { entry, forwarded } = job
    job.unlock(failure === CLIENT_LEFT ? 'abandoned' : 'failed')
    if (failure === CLIENT_LEFT) return this.client()?.fail(failure)
    const unreached = failure.status >= 500
    if (!job.answer || (unreached && this.fallBack(forwarded))) {
      return lookup.delivery.worker.errorLog.add(failure.reason, lookup.delivery)
    }
    lookup.counts.misses++
    lookup.decided.exchange.alwaysHeaders.push(...lookup.report(forwarded, 'MISS'))
    // RFC 9111 names this status for a response that had to be revalidated and couldn't be.
    this.client()?.fail(unreached && entry?.policy.strict ? { ...failure, status: 504 } : failure)
  }

  private client(): UpstreamSink | null {
    const { delivery, decided, refuse } = this.lookup
    return this.job.answer && new ClientSink(delivery, decided, refuse)
  }

  /** The upstream has sent new headers for the stored body. */
  private confirm(entry: Entry, status: number, received: HeaderList): void {
    const { lookup, job } = this
    const headers = updated(entry.headers, received)
    const policy = lookup.policyFor(entry.status, headers, this.askedAt)
    const keeps =
      typeof policy !== 'string' &&
      policy.vary.join() === entry.policy.vary.join() &&
      describes(received, 304, entry.headers)
    job.unlock(keeps && timeLeft(policy) > 0 ? 'fresh' : 'unshareable')
    if (job.answer) lookup.counts.revalidated++
    const report = lookup.report(`${job.forwarded}; fwd-status=${status}`, 'REVALIDATE')
    this.next = IGNORED
    // The answer opens the file before it can be removed.
    job.answer?.({ ...entry, headers }, report)
    if (keeps)
      lookup.writing(() => updateMetadata(entry, { headers: storable(headers, policy), policy }))
    else if (!isAboutRequest(policy)) lookup.writing(() => remove(entry))
  }

  /** Lets the stored response stand in for an error, if it may. */
  private fallBack(forwarded: string): boolean {
    const { lookup } = this
    const { entry, answer, unlock } = this.job
    if (
      !entry ||
      (answer && !coversError(entry.policy, lookup.requestControl, lookup.plan.rules))
    ) {
      return false
    }
    unlock('failed')
    if (answer) lookup.counts.stale++
    const ttl = Math.floor(timeLeft(entry.policy))
    const report = lookup.report(`${forwarded}; ttl=${ttl}; detail=stale-if-error`, 'HIT')
    answer?.(entry, [['Age', String(Math.floor(ageOf(entry.policy)))], ...report])
    return true
  }
}

/** Takes the end of a response that has served its purpose. */
const IGNORED: UpstreamSink = { start() {}, data: () => true, end() {}, fail() {} }
