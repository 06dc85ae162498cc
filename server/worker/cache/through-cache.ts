import type { CachePlan } from '../../directives/cache/plan.ts'
import type { HeaderList } from '../../directives/header-list.ts'
import type { Decided } from '../../routing/decision.ts'
import { cutShort, type Delivery } from '../delivery.ts'
import type { Failure } from '../transaction.ts'
import { watchClient } from '../proxy/client-side.ts'
import { passUpstream } from '../proxy/pass-upstream.ts'
import type { Entry } from './entry-file.ts'
import { pathOf } from './layout.ts'
import type { LockOutcome } from './locks.ts'
import { Lookup } from './lookup.ts'
import { refresh } from './refresh.ts'
import { ageOf, judge, timeLeft } from './reuse.ts'
import { sendEntry } from './send-entry.ts'
import { writeThrough } from './write-through.ts'

/** A request may wait for a URL's first variant, then for its own, then for one that took over. */
const MOST_WAITS = 3

/** Carries out a proxy decision that the cache has a part in. */
export function throughCache(
  delivery: Delivery,
  decided: Decided<'proxy'>,
  plan: CachePlan,
  refuse: (failure: Failure) => void,
): void {
  const lookup = new Lookup(delivery, decided, plan, refuse)
  if (plan.action === 'invalidate') return writeThrough(lookup)
  if (plan.action === 'look-up') return respond(lookup, MOST_WAITS)
  decided.exchange.alwaysHeaders.push(...lookup.report('fwd=bypass', 'MISS'))
  passUpstream(delivery, decided, refuse)
}

/** `waited` is the start of `Cache-Status` for a request that has waited for another's fetch. */
function respond(lookup: Lookup, waitsLeft: number, waited?: string): void {
  const { dir, plan, requestControl, credentials } = lookup
  const { store, locks } = lookup.cache
  const found = store.find(dir, plan.url, lookup.select)
  const barred = requestControl.has('no-store') || (credentials && !found.entry?.policy.forAnyone)
  const entry = barred ? null : found.entry
  const verdict = entry && judge(entry.policy, requestControl)
  const lockKey = () => pathOf(dir, plan.url) + (found.selector ?? '')

  const usable = verdict === 'use' || verdict === 'use-and-refresh'
  if (entry && usable && sendHit(lookup, entry, waited)) {
    if (verdict === 'use' || requestControl.has('only-if-cached') || locks.isLocked(lockKey()))
      return
    return refresh(lookup, { entry, forwarded: '', unlock: locks.lock(lockKey()), answer: null })
  }
  if (requestControl.has('only-if-cached')) return refuseUncached(lookup)

  const missed = found.entry ? 'request' : found.selector ? 'vary-miss' : 'uri-miss'
  const forwarded = `fwd=${verdict === 'stale' ? verdict : missed}`
  const shares = !credentials && !requestControl.has('no-store')
  let unwatch: (() => void) | undefined = undefined
  const wake = (outcome: LockOutcome) => {
    unwatch?.()
    const again = outcome === 'fresh' || outcome === 'abandoned'
    later(lookup, () => respond(lookup, again ? waitsLeft - 1 : 0, forwarded))
  }
  const patient =
    shares &&
    waitsLeft > 0 &&
    !requestControl.has('no-cache') &&
    requestControl.get('max-age') !== '0'
  if (patient && locks.waitFor(lockKey(), plan.rules.lockMaxAge, wake)) {
    unwatch = watchClient(lookup.delivery, () => lookup.delivery.response.destroy())
    return
  }

  refresh(lookup, {
    entry: usable ? null : entry,
    forwarded,
    unlock: shares && asksForWhole(lookup, entry) ? locks.lock(lockKey()) : () => {},
    answer: (stored, more) =>
      later(lookup, () => sendEntry(lookup, stored, more) || fetchAnew(lookup, forwarded)),
  })
}

/** Whether the answer to this request could serve others too. */
function asksForWhole({ decided }: Lookup, entry: Entry | null): boolean {
  const {
    range,
    'if-none-match': tags,
    'if-modified-since': date,
  } = decided.decision.requestHeaders
  const conditional = !entry && (tags ?? date) !== undefined
  return decided.exchange.method === 'GET' && range === undefined && !conditional
}

function sendHit(lookup: Lookup, entry: Entry, waited: string | undefined): boolean {
  const ttl = Math.floor(timeLeft(entry.policy))
  const report = lookup.report(waited ? `${waited}; collapsed` : `hit; ttl=${ttl}`, 'HIT')
  const more: HeaderList = [['Age', String(Math.floor(ageOf(entry.policy)))], ...report]
  const sent = sendEntry(lookup, entry, more)
  if (sent) lookup.counts.hits++
  return sent
}

/** For a body that was evicted while its upstream was asked about it. */
function fetchAnew(lookup: Lookup, forwarded: string): void {
  refresh(lookup, { entry: null, forwarded, unlock() {}, answer() {} })
}

function refuseUncached(lookup: Lookup): void {
  lookup.counts.misses++
  lookup.decided.exchange.alwaysHeaders.push(...lookup.report('detail=only-if-cached', 'MISS'))
  lookup.refuse({
    status: 504,
    reason: 'The client accepts only a cached response. There is none.',
  })
}

/** Goes on with a request after a wait, when nobody else is there to catch what that throws. */
function later({ delivery, refuse }: Lookup, action: () => unknown): void {
  if (delivery.connection.socket.destroyed || delivery.response.destroyed) return
  try {
    action()
  } catch (error) {
    const reason = `The response can't be sent: ${String(error)}`
    if (delivery.response.headersSent) cutShort(delivery, reason)
    else refuse({ status: 500, reason })
  }
}
