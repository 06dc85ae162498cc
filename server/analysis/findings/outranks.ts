import { formatAddress } from '../../model/address.ts'
import type { Vhost } from '../../model/config.ts'
import type { Fix } from '../../model/finding.ts'
import { vhostLabel } from '../../model/label.ts'
import type { AddressGroup } from '../../routing/address-group.ts'
import { claimsOf, huntHost, isRealName, winningClaim } from '../reach/claims.ts'
import { addressParts, isOnPort, type Endpoint } from '../reach/endpoints.ts'
import { requestAt, type Survey } from '../reach/survey.ts'
import { update, type Found, type Subject } from './finding.ts'

const MAX_MOVED_BY_FIX = 20

export function addressOutranks({ survey, vhost, label }: Subject): Found[] {
  if (!vhost) return []
  return vhost.addresses.flatMap((address, index): Found[] => {
    const contest = survey.contest(address)
    if (survey.endpoint(address) && (!address.startsWith('*') || survey.ipAddresses.length === 0))
      return []
    const host = claimsOf(vhost, contest)
      .filter(isRealName)
      .map((claim) => huntHost([[contest, claim]]).host)
      .find((host) => host !== null)
    if (host === undefined) return []
    for (const endpoint of contested(survey, address)) {
      const rival = survey.contestAt(endpoint)
      const { group } = rival
      if (!group?.primary || vhost.addresses.includes(group.address)) continue
      // With a vhost of this name on the better address, the two are meant to differ.
      if (winningClaim(rival, host)) continue
      return [
        {
          code: 'address-outranks',
          severity: 'warning',
          message: `${host} can't reach ${label} through ${formatAddress(endpoint)}: ${group.address} outranks ${address}, so ${vhostLabel(group.primary)} answers there.`,
          source: { vhostId: vhost.id, field: 'addresses', path: [index] },
          request: requestAt(endpoint, host),
          fix: oneFormFix(vhost, address, group),
        },
      ]
    }
    return []
  })
}

/** The endpoints that match an address, but where a better one may take the connection. */
function* contested(survey: Survey, address: string): Generator<Endpoint> {
  if (!survey.endpoint(address)) yield* survey.listenedAt(address)
  if (!address.startsWith('*')) return
  const { port } = addressParts(address)
  for (const other of survey.ipAddresses) {
    if (port !== '*' && !isOnPort(other, port)) continue
    yield* survey.listenedAt(other).filter((endpoint) => port === '*' || endpoint.port === port)
  }
}

function oneFormFix(vhost: Vhost, address: string, group: AddressGroup): Fix {
  const moved = (one: Vhost, from: string, to: string) =>
    update(one, { addresses: [...new Set(one.addresses.map((old) => (old === from ? to : old)))] })
  const samePort = addressParts(address).port === addressParts(group.address).port
  if (samePort && group.size <= MAX_MOVED_BY_FIX) {
    return {
      label: `Move the vhosts of ${group.address} to ${address}`,
      edits: group.members().map((member) => moved(member, group.address, address)),
    }
  }
  return {
    label: `Put this vhost on ${group.address} too`,
    edits: [update(vhost, { addresses: [...vhost.addresses, group.address] })],
  }
}
