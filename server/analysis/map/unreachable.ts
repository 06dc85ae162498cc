import type { Vhost } from '../../model/config.ts'
import { vhostLabel } from '../../model/label.ts'
import { claimsOf, huntHost } from '../reach/claims.ts'
import type { Survey } from '../reach/survey.ts'

/** Why no connection reaches an address's group, or null if one does. */
export function whyGroupUnreachable(survey: Survey, address: string): string | null {
  if (survey.endpoint(address)) return null
  const [listened] = survey.listenedAt(address)
  const winner = listened && survey.table.groupFor(listened.ip, listened.port)
  return winner
    ? `Every connection that matches ${address} goes to a better address, such as ${winner.address}.`
    : `Nothing listens on ${address}.`
}

/** Why no request reaches a vhost on one of its addresses, or null if one does. */
export function whyUnreachable(survey: Survey, vhost: Vhost, address: string): string | null {
  if (!vhost.enabled) return 'It is disabled.'
  const cause = whyGroupUnreachable(survey, address)
  if (cause !== null || survey.wayTo(vhost, address)) return cause
  const contest = survey.contest(address)
  const [claim] = claimsOf(vhost, contest)
  const rival = claim && huntHost([[contest, claim]]).rivals[0]
  return rival
    ? `Earlier vhosts on ${address} take all its names: ${claim.pattern} goes to ${vhostLabel(rival.vhost)}.`
    : `It isn't the first on ${address}, and has no name that a request can carry.`
}
