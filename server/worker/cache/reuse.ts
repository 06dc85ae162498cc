import type { CacheRules } from '../../directives/cache/plan.ts'
import type { RequestHeaders } from '../../directives/request.ts'
import { NO_DIRECTIVES, parseCacheControl, parseSeconds } from './cache-control.ts'
import type { CacheControl } from './cache-control.ts'
import type { Policy } from './policy.ts'

const DEMANDS_NEWER = new Set(['no-cache', 'max-age', 'min-fresh'])

/** What a client asks of the cache, less what the config ignores. */
export function wishesOf(headers: RequestHeaders, rules: CacheRules): CacheControl {
  const { 'cache-control': header, pragma } = headers
  if (header === undefined && pragma === undefined) return NO_DIRECTIVES
  const wishes = parseCacheControl(header ?? (/\bno-cache\b/i.test(pragma ?? '') ? 'no-cache' : ''))
  if (!rules.ignoreCacheControl) return wishes
  return new Map([...wishes].filter(([name]) => !DEMANDS_NEWER.has(name)))
}

/** In seconds. */
export function ageOf({ born }: Policy): number {
  return Math.max(0, Date.now() - born) / 1000
}

/** Seconds of freshness, and negative once it is stale. */
export function timeLeft(policy: Policy): number {
  return policy.lifetime - ageOf(policy)
}

function wantsNewer(policy: Policy, wishes: CacheControl): boolean {
  if (wishes.size === 0) return false
  return (
    wishes.has('no-cache') ||
    ageOf(policy) >= (parseSeconds(wishes.get('max-age')) ?? Infinity) ||
    timeLeft(policy) < (parseSeconds(wishes.get('min-fresh')) ?? -Infinity)
  )
}

/** `request` and `stale` are the reasons for asking the upstream first. */
export function judge(
  policy: Policy,
  wishes: CacheControl,
): 'use' | 'use-and-refresh' | 'request' | 'stale' {
  const left = timeLeft(policy)
  if (wantsNewer(policy, wishes)) return left > 0 ? 'request' : 'stale'
  if (left > 0) return 'use'
  if (-left < (policy.whileRevalidating ?? 0)) return 'use-and-refresh'
  const tolerated = wishes.get('max-stale')
  if (tolerated === undefined || policy.strict) return 'stale'
  return tolerated === '' || -left <= (parseSeconds(tolerated) ?? 0) ? 'use' : 'stale'
}

/** Whether a stored response may stand in for an upstream that fails. */
export function coversError(policy: Policy, wishes: CacheControl, rules: CacheRules): boolean {
  const staleFor = -timeLeft(policy)
  const asked = policy.strict ? null : parseSeconds(wishes.get('stale-if-error'))
  if (asked !== null) return staleFor <= asked
  if (wantsNewer(policy, wishes)) return false
  if (policy.ifError !== null) return staleFor <= policy.ifError
  return rules.staleOnError && !policy.strict
}
