import { catchAllVhost } from '../catch-all.ts'
import { claimsOf, isRealName, unknownHost } from '../reach/claims.ts'
import { requestAt } from '../reach/survey.ts'
import { servedBy } from '../rules/served.ts'
import type { Found, Subject } from './finding.ts'

export function primaryCatchesAll({ survey, vhost, label }: Subject): Found[] {
  if (!vhost) return []
  return vhost.addresses.flatMap((address, index): Found[] => {
    const contest = survey.contest(address)
    const endpoint = contest.group?.primary === vhost && survey.endpoint(address)
    if (!contest.group || !endpoint) return []
    // A vhost alone on an IP is there to answer every name.
    const isIpBased = contest.group.size === 1 && !address.startsWith('*')
    if (isIpBased || !claimsOf(vhost, contest).some(isRealName)) return []
    const host = unknownHost(contest)
    const root = servedBy(survey.table, vhost).find(({ path }) => path === '/')
    if (host === null || root?.kind === 'refusal') return []
    return [
      {
        code: 'primary-catches-all',
        severity: 'info',
        message: `Unknown names on ${address} reach ${label}, since it is the first vhost there.`,
        source: { vhostId: vhost.id, field: 'addresses', path: [index] },
        request: requestAt(endpoint, host),
        fix: {
          label: 'Add a catch-all in front, which answers 404',
          edits: [{ kind: 'create', vhost: catchAllVhost(address, vhost), before: vhost.id }],
        },
      },
    ]
  })
}
