import type { Vhost } from '../../model/config.ts'
import type { Fix } from '../../model/finding.ts'
import { isImpossibleAlias, isWildcard, nameIn, parseServerName } from '../../model/host-name.ts'
import { vhostLabel } from '../../model/label.ts'
import { amount } from '../budget.ts'
import {
  claimsNear,
  claimsOf,
  claimSource,
  findHost,
  winningClaim,
  type Claim,
} from '../reach/claims.ts'
import { requestAt, type RequestFinder } from '../reach/request-finder.ts'
import { plainName, sampleName } from '../reach/sample-name.ts'
import { encodePath } from '../url.ts'
import { moveUpFix, SHORT_LIST, update, type Found, type Subject } from './finding.ts'

export function nameShadowed({ finder, vhost, label }: Subject): Found[] {
  if (!vhost) return []
  const reported = new Set<string>()
  const mayPass = (conflicting: Vhost) =>
    finder.once(
      `may pass ${vhost.id} ${conflicting.id}`,
      () => !wouldShadow(finder, vhost, conflicting),
    )
  return vhost.addresses.flatMap((address) => {
    const scope = finder.scope(address)
    return claimsOf(vhost, scope).flatMap((claim): Found[] => {
      if (claim.origin !== 'name' && claim.origin !== 'alias') return []
      const { host, gaveUp, conflicts } = findHost([[scope, claim]])
      const [conflicting] = conflicts.toSorted((a, b) => a.vhost.position - b.vhost.position)
      if (host !== null || gaveUp || !conflicting || conflicting.origin === 'inherited') return []
      const key = `${claim.pattern} ${conflicting.vhost.id}`
      if (reported.has(key)) return []
      reported.add(key)
      return [
        {
          code: 'name-shadowed',
          severity: 'warning',
          message: `${claim.pattern} never reaches ${label} on ${address}: ${describeConflict(conflicting, label)}.`,
          source: claimSource(claim),
          request: requestAt(finder.nominalEndpoint(address), plainName(claim.pattern)),
          ...(mayPass(conflicting.vhost) && { fix: moveUpFix(vhost, conflicting.vhost) }),
        },
      ]
    })
  })
}

/** Whether a vhost, if it stood in front of the other, would take a whole name that the other has now. */
function wouldShadow(finder: RequestFinder, vhost: Vhost, conflicting: Vhost): boolean {
  const shared = vhost.addresses.filter((address) => conflicting.addresses.includes(address))
  return shared.some((address) => {
    const scope = finder.scope(address)
    const isWritten = ({ origin }: Claim) => origin === 'name' || origin === 'alias'
    return claimsOf(conflicting, scope).some((claim) => {
      const taken = claimsNear(vhost, scope, claim.pattern).filter(isWritten)
      if (!isWritten(claim) || taken.length === 0) return false
      const left = sampleName(
        [claim.pattern],
        taken.map(({ pattern }) => pattern),
      )
      return left === null && findHost([[scope, claim]]).host !== null
    })
  })
}

function describeConflict({ vhost, pattern, origin }: Claim, label: string): string {
  if (vhostLabel(vhost) === label && origin === 'name') return 'an earlier vhost has the same name'
  return `${vhostLabel(vhost)} stands earlier, and has the ${origin} ${pattern}`
}

export function inheritedName({ finder, vhost, label }: Subject): Found[] {
  const name = finder.table.mainName
  if (vhost?.serverName !== null || name === null) return []
  for (const address of vhost.addresses) {
    const scope = finder.scope(address)
    const winner = winningClaim(scope, name)
    const owner = scope.group?.byName(name, null)
    if (winner?.vhost !== vhost || winner.origin !== 'inherited' || !owner) continue
    return [
      {
        code: 'inherited-name',
        severity: 'warning',
        message: `With no ServerName, ${label} takes the main server's, ${name}, from the later vhost ${vhostLabel(owner)} on ${address}.`,
        source: { vhostId: vhost.id, field: 'serverName' },
        request: requestAt(finder.nominalEndpoint(address), name),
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

export function wildcardServerName({ finder, vhost, vhostId, server }: Subject): Found[] {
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
      request: requestAt(finder.nominalEndpoint(vhost.addresses[0] ?? '*:*'), plain),
      fix: {
        label: `Make ${name} an alias, and name the vhost ${plain}`,
        edits: [update(vhost, { serverName, serverAliases })],
      },
    },
  ]
}

export function serverPathShadowed({ finder, vhost, label }: Subject): Found[] {
  if (!vhost?.serverPath) return []
  for (const address of vhost.addresses) {
    const conflicting: Vhost | undefined = finder.table
      .group(address)
      ?.byServerPath(vhost.serverPath)
    if (!conflicting || conflicting === vhost) continue
    return [
      {
        code: 'server-path-shadowed',
        severity: 'warning',
        message: `ServerPath ${vhost.serverPath} never reaches ${label} on ${address}: ${vhostLabel(conflicting)} stands earlier, with ServerPath ${conflicting.serverPath}.`,
        source: { vhostId: vhost.id, field: 'serverPath' },
        request: requestAt(finder.nominalEndpoint(address), null, encodePath(vhost.serverPath)),
        ...(conflicting.serverPath !== vhost.serverPath && { fix: moveUpFix(vhost, conflicting) }),
      },
    ]
  }
  return []
}

/** The editor refuses such an alias, but an import keeps it, as Apache does. */
export function nameUnusable({ vhost, vhostId, label }: Subject): Found[] {
  if (!vhost) return []
  const { serverAliases } = vhost
  const unusable = [...serverAliases.entries()].filter(([, alias]) => isImpossibleAlias(alias))
  const fixFor = (alias: string, index: number): Fix => {
    const names = usableNames(alias)
    return {
      label: names.length > 0 ? `Change it to ${names.join(' ')}` : 'Remove it',
      edits: [update(vhost, { serverAliases: serverAliases.toSpliced(index, 1, ...names) })],
    }
  }
  const fixForAll = (): Fix => ({
    label: `Correct all ${amount(unusable.length)} such aliases`,
    edits: [update(vhost, { serverAliases: serverAliases.flatMap(usableNames) })],
  })
  return unusable.map(([index, alias], nth): Found => {
    // A fix holds every alias, so many such findings share one.
    const fix = unusable.length <= SHORT_LIST ? fixFor(alias, index) : nth === 0 && fixForAll()
    return {
      code: 'name-unusable',
      severity: 'warning',
      message: `No request can have the host name "${alias}", so that alias of ${label} never matches. Names are set apart by spaces, and have no port or path.`,
      source: { vhostId, field: 'serverAliases', path: [index] },
      ...(fix && { fix }),
    }
  })
}

function usableNames(alias: string): string[] {
  if (!isImpossibleAlias(alias)) return [alias]
  return (alias.includes('/') ? [alias] : alias.split(',')).map(nameIn).filter(Boolean)
}
