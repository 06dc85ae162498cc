import type { Vhost } from '../../model/config.ts'
import { isWildcard, parseServerName } from '../../model/host-name.ts'
import { vhostLabel } from '../../model/label.ts'
import { encodePath } from '../probes/encode-path.ts'
import {
  claimSource,
  claimsNear,
  claimsOf,
  huntHost,
  winningClaim,
  type Claim,
} from '../reach/claims.ts'
import { plainName, sampleName } from '../reach/sample-name.ts'
import { requestAt, type Survey } from '../reach/survey.ts'
import { moveUpFix, update, type Found, type Subject } from './finding.ts'

export function nameShadowed({ survey, vhost, label }: Subject): Found[] {
  if (!vhost) return []
  const reported = new Set<string>()
  const mayPass = (rival: Vhost) =>
    survey.once(`may pass ${vhost.id} ${rival.id}`, () => !wouldShadow(survey, vhost, rival))
  return vhost.addresses.flatMap((address) => {
    const contest = survey.contest(address)
    return claimsOf(vhost, contest).flatMap((claim): Found[] => {
      if (claim.origin !== 'name' && claim.origin !== 'alias') return []
      const { host, gaveUp, rivals } = huntHost([[contest, claim]])
      const [rival] = rivals.toSorted((a, b) => a.vhost.position - b.vhost.position)
      if (host !== null || gaveUp || !rival || rival.origin === 'inherited') return []
      const key = `${claim.pattern} ${rival.vhost.id}`
      if (reported.has(key)) return []
      reported.add(key)
      return [
        {
          code: 'name-shadowed',
          severity: 'warning',
          message: `${claim.pattern} never reaches ${label} on ${address}: ${describeRival(rival, label)}.`,
          source: claimSource(claim),
          request: requestAt(survey.nominalEndpoint(address), plainName(claim.pattern)),
          ...(mayPass(rival.vhost) && { fix: moveUpFix(vhost, rival.vhost) }),
        },
      ]
    })
  })
}

/** Whether a vhost, if it stood in front of its rival, would take a whole name that the rival has now. */
function wouldShadow(survey: Survey, vhost: Vhost, rival: Vhost): boolean {
  const shared = vhost.addresses.filter((address) => rival.addresses.includes(address))
  return shared.some((address) => {
    const contest = survey.contest(address)
    const isWritten = ({ origin }: Claim) => origin === 'name' || origin === 'alias'
    return claimsOf(rival, contest).some((claim) => {
      const taken = claimsNear(vhost, contest, claim.pattern).filter(isWritten)
      if (!isWritten(claim) || taken.length === 0) return false
      const left = sampleName(
        [claim.pattern],
        taken.map(({ pattern }) => pattern),
      )
      return left === null && huntHost([[contest, claim]]).host !== null
    })
  })
}

function describeRival({ vhost, pattern, origin }: Claim, label: string): string {
  if (vhostLabel(vhost) === label && origin === 'name') return 'an earlier vhost has the same name'
  return `${vhostLabel(vhost)} stands earlier, and has the ${origin} ${pattern}`
}

export function inheritedName({ survey, vhost, label }: Subject): Found[] {
  const name = survey.table.mainName
  if (vhost?.serverName !== null || name === null) return []
  for (const address of vhost.addresses) {
    const contest = survey.contest(address)
    const winner = winningClaim(contest, name)
    const owner = contest.group?.byName(name, null)
    if (winner?.vhost !== vhost || winner.origin !== 'inherited' || !owner) continue
    return [
      {
        code: 'inherited-name',
        severity: 'warning',
        message: `With no ServerName, ${label} takes the main server's, ${name}, from the later vhost ${vhostLabel(owner)} on ${address}.`,
        source: { vhostId: vhost.id, field: 'serverName' },
        request: requestAt(survey.nominalEndpoint(address), name),
        fix: nameFix(vhost),
      },
    ]
  }
  return []
}

function nameFix(vhost: Vhost) {
  const serverName =
    vhost.serverAliases.find((alias) => !isWildcard(alias)) ??
    `default-${vhost.id.replace(/\W|_/g, '').slice(0, 6)}.invalid`
  return { label: `Name it ${serverName}`, edits: [update(vhost, { serverName })] }
}

export function wildcardServerName({ survey, vhost, vhostId, server }: Subject): Found[] {
  const { name } = parseServerName(server.serverName ?? '')
  if (!isWildcard(name)) return []
  const plain = name.replaceAll('*', 'www').replaceAll('?', 'x')
  const found: Found = {
    code: 'wildcard-server-name',
    severity: 'warning',
    message: `ServerName ${name} matches no request: a wildcard works only in ServerAlias.`,
    source: { vhostId, field: 'serverName' },
  }
  if (!vhost) return [found]
  const serverName = vhost.serverName?.toLowerCase().replace(name, plain)
  const serverAliases = [...new Set([...vhost.serverAliases, name])]
  return [
    {
      ...found,
      request: requestAt(survey.nominalEndpoint(vhost.addresses[0] ?? '*:*'), plain),
      fix: {
        label: `Make ${name} an alias, and name the vhost ${plain}`,
        edits: [update(vhost, { serverName, serverAliases })],
      },
    },
  ]
}

export function serverPathShadowed({ survey, vhost, label }: Subject): Found[] {
  if (!vhost?.serverPath) return []
  for (const address of vhost.addresses) {
    const rival: Vhost | undefined = survey.table.group(address)?.byServerPath(vhost.serverPath)
    if (!rival || rival === vhost) continue
    return [
      {
        code: 'server-path-shadowed',
        severity: 'warning',
        message: `ServerPath ${vhost.serverPath} never reaches ${label} on ${address}: ${vhostLabel(rival)} stands earlier, with ServerPath ${rival.serverPath}.`,
        source: { vhostId: vhost.id, field: 'serverPath' },
        request: requestAt(survey.nominalEndpoint(address), null, encodePath(vhost.serverPath)),
        ...(rival.serverPath !== vhost.serverPath && { fix: moveUpFix(vhost, rival) }),
      },
    ]
  }
  return []
}
