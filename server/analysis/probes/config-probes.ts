import type { PreviewRequest } from '../../model/preview.ts'
import { contentProbes } from './content-probes.ts'
import { claimsOf } from '../reach/claims.ts'
import { plainName } from '../reach/sample-name.ts'
import { requestAt, type Survey } from '../reach/survey.ts'

/**
 * Requests that exercise all that answers at one endpoint. The first round has `/` under every
 * name, so that a caller with a limit still meets each vhost.
 */
export function* configProbes(
  survey: Survey,
  endpoint: { ip: string; port: number },
): Generator<PreviewRequest> {
  const { table, around } = survey
  const contest = survey.contestAt(endpoint)
  const servers = contest.group?.members() ?? [null]
  const seen = new Set<string>()
  function* once(host: string | null, target: string, method?: string) {
    const key = JSON.stringify([host, target, method])
    if (!seen.has(key)) yield { ...requestAt(endpoint, host, target), ...(method && { method }) }
    seen.add(key)
  }

  yield* once('unknown.invalid', '/')
  yield* once(null, '/')
  for (const vhost of servers) {
    for (const { pattern } of vhost ? claimsOf(vhost, contest) : []) {
      yield* once(plainName(pattern), '/')
    }
  }
  for (const vhost of servers) {
    for (const { host, target } of contentProbes(vhost, contest, [table], around.files)) {
      yield* once(host, target)
      if (target === '/') yield* once(host, target, 'HEAD')
    }
  }
}
