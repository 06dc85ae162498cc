import { getHeader, setHeader, type HeaderList } from '../../directives/header-list.ts'
import type { Failure } from '../delivery.ts'
import { CLIENT_LEFT, type Flow, type UpstreamSink } from '../proxy/sink.ts'
import { Draft } from './draft.ts'
import type { Landing } from './flights.ts'
import { parseHttpDate } from './http-date.ts'
import type { Lookup } from './lookup.ts'
import type { Objection, Policy } from './policy.ts'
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
  verdict: Policy | Objection
  /** An invalidation after this time makes the response too old to store. */
  since: number
  /** The start of `Cache-Status`. */
  forwarded: string
  land(landing: Landing): void
}

/** Passes a response on to a client, if there is one, and stores it on the way if it may be. */
export class StoringSink implements UpstreamSink {
  private draft: Draft | null = null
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
    const objection = typeof verdict === 'string' ? verdict : this.open(status, headers, verdict)
    if (objection) this.drop(status >= 500 ? 'failed' : 'unshareable')
    const outcome = objection ? `detail=${objection}` : 'stored'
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
    const { draft } = this
    if (draft && (this.isTooLarge(draft.length + chunk.length) || !this.write(draft, chunk))) {
      this.drop('unshareable')
    }
    if (this.draft?.length === this.expected) {
      this.last = chunk
      return true
    }
    const wantsMore = this.client?.data(chunk) ?? true
    return wantsMore || (this.draft !== null && this.draft.length < READ_AHEAD)
  }

  end(): void {
    const { draft, lookup, storing } = this
    const finish = () => {
      if (this.last) this.client?.data(this.last)
      this.client?.end()
    }
    if (!draft || draft.length < lookup.plan.rules.minFileSize) {
      this.drop('unshareable')
      return finish()
    }
    this.draft = null
    void draft.commit(lookup.complain).then((stored) => {
      const fresh = typeof storing.verdict !== 'string' && timeLeft(storing.verdict) > 0
      if (stored) lookup.counts.trouble = null
      storing.land(!stored ? 'failed' : fresh ? 'fresh' : 'unshareable')
      finish()
    })
  }

  fail(failure: Failure): void {
    this.drop(failure === CLIENT_LEFT ? 'abandoned' : 'failed')
    this.client?.fail(failure)
  }

  private open(status: number, received: HeaderList, policy: Policy): Objection | null {
    const { shelf, plan, select } = this.lookup
    if (this.isTooLarge(this.expected) || this.expected < plan.rules.minFileSize) return 'size'
    const headers = storable(received, policy)
    const label = { url: plan.url, selector: select(policy.vary), status, headers, policy }
    this.draft = this.lookup.writing(() => new Draft(shelf, label, this.storing.since))
    return this.draft ? null : 'disk'
  }

  private write(draft: Draft, chunk: Buffer): boolean {
    return this.lookup.writing(() => draft.write(chunk)) !== null
  }

  private isTooLarge(length: number): boolean {
    const { maxFileSize, place } = this.lookup.plan.rules
    return length > maxFileSize || length >= place.limit
  }

  private drop(landing: Landing): void {
    this.draft?.discard()
    this.draft = null
    this.storing.land(landing)
    if (!this.client) this.flow?.cancel()
  }
}
