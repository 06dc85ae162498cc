import type { CacheRules } from '../../directives/cache/plan.ts'
import type { RequestHeaders } from '../../directives/request.ts'
import { NO_DIRECTIVES, parseCacheControl, parseSeconds } from './cache-control.ts'
import type { CacheControl } from './cache-control.ts'
import type { Policy } from './policy.ts'

const DEMANDS_NEWER = new Set(['no-cache', 'max-age', 'min-fresh'])

/** What a client asks of the cache, less what the config ignores. */
export function requestControlOf(headers: RequestHeaders, rules: CacheRules): CacheControl {
  const { 'cache-control': header, pragma } = headers
  if (header === undefined && pragma === undefined) return NO_DIRECTIVES
  const requestControl = parseCacheControl(
    header ?? (/\bno-cache\b/i.test(pragma ?? '') ? 'no-cache' : ''),
  )
  if (!rules.ignoreCacheControl) return requestControl
  return new Map([...requestControl].filter(([name]) => !DEMANDS_NEWER.has(name)))
}

/** In seconds. */
export function ageOf({ born }: Policy): number {
  return Math.max(0, Date.now() - born) / 1000
}

/** Seconds of freshness, and negative once it is stale. */
export function timeLeft(policy: Policy): number {
  return policy.lifetime - ageOf(policy)
}

function wantsNewer(policy: Policy, requestControl: CacheControl): boolean {
  if (requestControl.size === 0) return false
  return (
    requestControl.has('no-cache') ||
    ageOf(policy) >= (parseSeconds(requestControl.get('max-age')) ?? Infinity) ||
    timeLeft(policy) < (parseSeconds(requestControl.get('min-fresh')) ?? -Infinity)
  )
}

/** `request` and `stale` are the reasons for asking the upstream first. */
export function judge(
  policy: Policy,
  requestControl: CacheControl,
): 'use' | 'use-and-refresh' | 'request' | 'stale' {
  const left = timeLeft(policy)
  if (wantsNewer(policy, requestControl)) return left > 0 ? 'request' : 'stale'
  if (left > 0) return 'use'
  if (-left < (policy.whileRevalidating ?? 0)) return 'use-and-refresh'
  const tolerated = requestControl.get('max-stale')
  if (tolerated === undefined || policy.strict) return 'stale'
  return tolerated === '' || -left <= (parseSeconds(tolerated) ?? 0) ? 'use' : 'stale'
}

/** Whether a stored response may stand in for an upstream that fails. */
export function coversError(
  policy: Policy,
  requestControl: CacheControl,
  rules: CacheRules,
): boolean {
  const staleFor = -timeLeft(policy)
  const asked = policy.strict ? null : parseSeconds(requestControl.get('stale-if-error'))
  if (asked !== null) return staleFor <= asked
  if (wantsNewer(policy, requestControl)) return false
  if (policy.ifError !== null) return staleFor <= policy.ifError
  return rules.staleOnError && !policy.strict
}
