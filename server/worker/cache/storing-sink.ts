import { getHeader, setHeader, type HeaderList } from '../../directives/header-list.ts'
import type { Failure } from '../transaction.ts'
import { CLIENT_LEFT, type Flow, type UpstreamSink } from '../proxy/sink.ts'
import { EntryWriter } from './entry-writer.ts'
import type { LockOutcome } from './locks.ts'
import { parseHttpDate } from './http-date.ts'
import type { Lookup } from './lookup.ts'
import type { SkipReason, Policy } from './policy.ts'
import { timeLeft } from './reuse.ts'

/** Up to here a response is read at the upstream's pace, so that a slow client holds nobody up. */
const READ_AHEAD = 1024 * 1024

/** A stored response needs the `Date` of its arrival if it brought none. */
export function dated(headers: HeaderList): HeaderList {
  if (parseHttpDate(getHeader(headers, 'Date')) === null) {
    setHeader(headers, 'Date', new Date().toUTCString())
  }
  return headers
}

export function storable(headers: HeaderList, { withheld }: Policy): HeaderList {
  return headers.flatMap(([name, value]): HeaderList =>
    withheld.includes(name.toLowerCase()) ? [] : [[name, value]],
  )
}

interface Storing {
  verdict: Policy | SkipReason
  /** An invalidation after this time makes the response too old to store. */
  since: number
  /** The start of `Cache-Status`. */
  forwarded: string
  unlock(outcome: LockOutcome): void
}

/** Passes a response on to a client, if there is one, and stores it on the way if it may be. */
export class StoringSink implements UpstreamSink {
  private writer: EntryWriter | null = null
  private flow: Flow | null = null
  private expected = NaN
  /** The last bytes wait until the entry is in place, so that the client's next request finds it. */
  private last: Buffer | null = null

  constructor(
    private readonly lookup: Lookup,
    private readonly client: UpstreamSink | null,
    private readonly storing: Storing,
  ) {}

  start(status: number, headers: HeaderList, flow: Flow): void {
    const { verdict, forwarded } = this.storing
    this.flow = flow
    this.expected = Number(getHeader(headers, 'Content-Length'))
    const skipped = typeof verdict === 'string' ? verdict : this.open(status, headers, verdict)
    if (skipped) this.drop(status >= 500 ? 'failed' : 'unshareable')
    const outcome = skipped ? `detail=${skipped}` : 'stored'
    const report = this.lookup.report(`${forwarded}; fwd-status=${status}; ${outcome}`, 'MISS')
    this.client?.start(status, [...headers, ...report], {
      resume: () => flow.resume(),
      cancel: () => {
        flow.cancel()
        this.drop('unshareable')
      },
    })
  }

  data(chunk: Buffer): boolean {
    const { writer } = this
    if (writer && (this.isTooLarge(writer.length + chunk.length) || !this.write(writer, chunk))) {
      this.drop('unshareable')
    }
    if (this.writer?.length === this.expected) {
      this.last = chunk
      return true
    }
    const wantsMore = this.client?.data(chunk) ?? true
    return wantsMore || (this.writer !== null && this.writer.length < READ_AHEAD)
  }

  end(): void {
    const { writer, lookup, storing } = this
    const finish = () => {
      if (this.last) this.client?.data(this.last)
      this.client?.end()
    }
    if (!writer || writer.length < lookup.plan.rules.minFileSize) {
      this.drop('unshareable')
      return finish()
    }
    this.writer = null
    void writer.commit(lookup.complain).then((stored) => {
      const fresh = typeof storing.verdict !== 'string' && timeLeft(storing.verdict) > 0
      if (stored) lookup.counts.trouble = null
      storing.unlock(!stored ? 'failed' : fresh ? 'fresh' : 'unshareable')
      finish()
    })
  }

  fail(failure: Failure): void {
    this.drop(failure === CLIENT_LEFT ? 'abandoned' : 'failed')
    this.client?.fail(failure)
  }

  private open(status: number, received: HeaderList, policy: Policy): SkipReason | null {
    const { cache, dir, plan, select } = this.lookup
    if (this.isTooLarge(this.expected) || this.expected < plan.rules.minFileSize) return 'size'
    const headers = storable(received, policy)
    const metadata = { url: plan.url, selector: select(policy.vary), status, headers, policy }
    this.writer = this.lookup.writing(
      () => new EntryWriter(cache.store, dir, metadata, this.storing.since),
    )
    return this.writer ? null : 'disk'
  }

  private write(writer: EntryWriter, chunk: Buffer): boolean {
    return this.lookup.writing(() => writer.write(chunk)) !== null
  }

  private isTooLarge(length: number): boolean {
    const { maxFileSize, place } = this.lookup.plan.rules
    return length > maxFileSize || length >= place.limit
  }

  private drop(outcome: LockOutcome): void {
    this.writer?.discard()
    this.writer = null
    this.storing.unlock(outcome)
    if (!this.client) this.flow?.cancel()
  }
}
