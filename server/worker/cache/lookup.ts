import type { CachePlan } from '../../directives/cache/plan.ts'
import { Exchange } from '../../directives/exchange.ts'
import { listItems, type HeaderList } from '../../directives/header-list.ts'
import { errorCode } from '../../model/error-code.ts'
import type { CacheCounts } from '../../protocol/cache.ts'
import type { Decided } from '../../routing/decision.ts'
import { upstreamResponseHeaders } from '../../routing/responses.ts'
import type { Delivery } from '../delivery.ts'
import type { Failure } from '../transaction.ts'
import { headersToSend } from '../proxy/headers.ts'
import type { CacheControl } from './cache-control.ts'
import type { HttpCache } from './http-cache.ts'
import { digest, type CacheDir } from './layout.ts'
import { policyFor, type SkipReason, type Policy } from './policy.ts'
import { requestControlOf } from './reuse.ts'

/** Lists whose order and letter case mean nothing. */
const UNORDERED = /^accept-(language|encoding|charset)$/
/** Values in which a comma separates nothing. */
const OPAQUE = /^(cookie|authorization|user-agent|referer|origin)$/

const CAUSES: Record<string, string | undefined> = {
  EACCES: 'the server has no permission',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EROFS: 'the disk is read-only',
  ENOTDIR: 'a part of that path is a file',
}

function normalised(name: string, value: string | undefined): string | null {
  if (value === undefined || OPAQUE.test(name)) return value ?? null
  if (!UNORDERED.test(name)) return listItems(value).join()
  return listItems(value.toLowerCase().replace(/[ \t]/g, '')).sort().join()
}

/** The response hooks change headers in place. */
export const copyOf = (headers: Readonly<HeaderList>): HeaderList =>
  headers.map(([name, value]) => [name, value])

/** One request's dealings with the cache. */
export class Lookup {
  readonly cache: HttpCache
  readonly dir: CacheDir
  readonly requestControl: CacheControl
  readonly counts: CacheCounts
  readonly credentials: boolean
  /** The exchange's headers before any response was applied to it. */
  private readonly ownHeaders: Pick<Exchange, 'headersOut' | 'alwaysHeaders'>

  constructor(
    readonly delivery: Delivery,
    readonly decided: Decided<'proxy'>,
    readonly plan: CachePlan,
    /** Answers with an error page. */
    readonly refuse: (failure: Failure) => void,
  ) {
    const { rules } = plan
    const { exchange } = decided
    const { requestHeaders } = decided.decision
    this.cache = delivery.worker.cache
    this.dir = this.cache.dirFor(rules)
    this.requestControl = requestControlOf(requestHeaders, rules)
    this.counts = this.cache.countsOf(rules.place.vhostId)
    this.credentials =
      (requestHeaders.authorization ?? delivery.request.headers.authorization) !== undefined
    const { headersOut, alwaysHeaders } = exchange
    this.ownHeaders = { headersOut: copyOf(headersOut), alwaysHeaders: copyOf(alwaysHeaders) }
  }

  /** It reads the headers that the upstream would get, since a client can have some dropped. */
  readonly select = (vary: string[]): string => {
    if (vary.length === 0) return digest(this.plan.context)
    const { headers } = this.delivery.request
    const sent = headersToSend(this.decided.decision, headers)
    const valueOf = (name: string) => sent.find((_, at) => at % 2 === 1 && sent[at - 1] === name)
    const values = vary.map((name) => [name, normalised(name, valueOf(name))])
    return digest(this.plan.context + JSON.stringify(values))
  }

  /** An upstream's headers as the client would get them. The request's own state is left alone. */
  applied(status: number, headers: HeaderList): HeaderList {
    const { exchange } = this.decided
    const trial = Object.assign(Object.create(Exchange.prototype) as Exchange, exchange)
    trial.headersOut = copyOf(this.ownHeaders.headersOut)
    trial.alwaysHeaders = copyOf(this.ownHeaders.alwaysHeaders)
    return upstreamResponseHeaders(trial, status, copyOf(headers))
  }

  policyFor(status: number, received: HeaderList, askedAt: number): Policy | SkipReason {
    if (this.requestControl.has('no-store')) return 'no-store'
    const { requestHeaders, forward } = this.decided.decision
    const { rules, url } = this.plan
    const fetched = {
      status,
      received,
      sent: this.applied(status, received),
      askedAt,
      answeredAt: Date.now(),
      reverse: !forward,
      credentials: this.credentials,
      cookie: requestHeaders.cookie !== undefined,
      query: url.includes('?'),
    }
    return policyFor(fetched, rules)
  }

  /** `Cache-Status` (RFC 9211), and Apache's own header if the config asks for it. */
  report(parameters: string, word: 'HIT' | 'REVALIDATE' | 'MISS'): HeaderList {
    const status: HeaderList = [['Cache-Status', `Hostyard; ${parameters}`]]
    if (!this.plan.rules.header) return status
    const name = this.decided.exchange.visit.server.name ?? 'hostyard'
    return [...status, ['X-Cache', `${word} from ${name}`]]
  }

  /** Runs something that writes to the disk. If that fails, the request goes on without it. */
  writing<T>(action: () => T): T | null {
    try {
      return action()
    } catch (error) {
      this.complain(error)
      return null
    }
  }

  readonly complain = (error: unknown): void => {
    const code = errorCode(error)
    const trouble = `Can't write the cache in ${this.dir.area}: ${CAUSES[code] ?? code}. Responses pass uncached.`
    if (this.counts.trouble !== trouble) this.delivery.worker.errorLog.add(trouble, this.delivery)
    this.counts.trouble = trouble
  }
}
