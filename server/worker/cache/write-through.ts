import { keyed } from '../../directives/cache/plan.ts'
import { getHeader, type HeaderList } from '../../directives/header-list.ts'
import { ClientSink } from '../proxy/client-sink.ts'
import { fetchUpstream } from '../proxy/fetch-upstream.ts'
import type { UpstreamSink } from '../proxy/sink.ts'
import type { Lookup } from './lookup.ts'
import type { SkipReason, Policy } from './policy.ts'
import { invalidate } from './store.ts'
import { dated, StoringSink } from './storing-sink.ts'

/** The key of the URL in a header, unless it is another origin's. */
function keyIn({ plan }: Lookup, headers: HeaderList, name: string): string | null {
  const reference = getHeader(headers, name)
  if (reference === undefined || !URL.canParse(reference, plan.url)) return null
  const { origin, pathname, search } = new URL(reference, plan.url)
  if (origin !== new URL(plan.url).origin) return null
  return plan.origin + keyed(pathname + search, plan.rules)
}

/** Forgets what a request has changed, and says whether its response may stand for a later GET. */
function settle(lookup: Lookup, status: number, headers: HeaderList, askedAt: number) {
  const { plan, dir, delivery } = lookup
  if (status >= 400) return 'method'
  const sent = lookup.applied(status, headers)
  const [location, described] = ['Location', 'Content-Location'].map((name) =>
    keyIn(lookup, sent, name),
  )
  for (const url of new Set([plan.url, location, described])) {
    if (url) lookup.writing(() => invalidate(dir, url))
  }
  const isResource = delivery.request.method === 'POST' && status === 200 && described === plan.url
  const verdict = isResource && plan.covered ? lookup.policyFor(status, headers, askedAt) : 'method'
  return typeof verdict === 'string' || verdict.explicit ? verdict : 'method'
}

/** Passes on a request with an unsafe method. */
export function writeThrough(lookup: Lookup): void {
  const { delivery, decided, refuse } = lookup
  const askedAt = Date.now()
  let next: UpstreamSink = new ClientSink(delivery, decided, refuse)
  fetchUpstream(delivery, decided, {
    start(status, headers, flow) {
      const verdict: Policy | SkipReason = settle(lookup, status, dated(headers), askedAt)
      const storing = { verdict, since: Date.now(), forwarded: 'fwd=method', unlock() {} }
      if (lookup.plan.covered) next = new StoringSink(lookup, next, storing)
      next.start(status, headers, flow)
    },
    data: (chunk) => next.data(chunk),
    end: () => next.end(),
    fail: (failure) => next.fail(failure),
  })
}
