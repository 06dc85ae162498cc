import { formatAddress, listenerCovers, parseListenAddress } from '../../model/address.ts'
import type { Vhost } from '../../model/config.ts'
import type { Fix } from '../../model/finding.ts'
import { vhostLabel } from '../../model/label.ts'
import type { AddressGroup } from '../../routing/address-group.ts'
import { catchAllVhost, listenerEdits } from '../edits.ts'
import { claimsOf, findHost, isRealName, unknownHost, winningClaim } from '../reach/claims.ts'
import { addressParts, isOnPort, socketsOf, type Endpoint } from '../reach/endpoints.ts'
import { requestAt, type RequestFinder } from '../reach/request-finder.ts'
import { servedBy } from '../served.ts'
import { isLocalIp } from '../surroundings.ts'
import { update, type Found, type Subject } from './finding.ts'

export function noListener({ finder, vhost, label }: Subject): Found[] {
  if (!vhost) return []
  return vhost.addresses.flatMap((address, index): Found[] => {
    if (finder.listenedAt(address).length > 0) return []
    const host = finder.wayTo(vhost, address)?.host ?? null
    return [
      {
        code: 'no-listener',
        severity: 'warning',
        message: `Nothing listens on ${address}, so no request reaches ${label} there.`,
        source: { vhostId: vhost.id, field: 'addresses', path: [index] },
        request: requestAt(finder.nominalEndpoint(address), host),
        fix: { label: 'Add the listener', edits: listenerEdits(finder.table, [address]) },
      },
    ]
  })
}

export function duplicateListener({ finder: { table }, vhost }: Subject): Found[] {
  if (vhost) return []
  return table.listeners.flatMap(({ address }, index): Found[] => {
    const own = parseListenAddress(address)
    const socket = own && socketsOf(table).find((one) => listenerCovers(one, own))
    const first = table.listeners.find((other) => other.address === address)
    if (!socket || !first) return []
    const isRepeat = socket.ip === own.ip
    if (isRepeat && table.listeners.indexOf(first) === index) return []
    const edits = [{ kind: 'remove-listener' as const, address }]
    return [
      {
        code: 'duplicate-listener',
        severity: 'warning',
        message: isRepeat
          ? `The listener ${address} is listed twice, and is opened once.`
          : `The listener ${address} overlaps ${formatAddress(socket)}. Only ${formatAddress(socket)}, the wider, is opened.`,
        source: { vhostId: null, field: 'listeners', path: [index] },
        fix: { label: isRepeat ? 'Remove the repeat' : `Remove ${address}`, edits },
      },
    ]
  })
}

export function addressNotLocal({ finder, vhost, label }: Subject): Found[] {
  if (!vhost) return []
  return vhost.addresses.flatMap((address, index): Found[] => {
    const { ip, port } = addressParts(address)
    if (ip === '*' || isLocalIp(ip, finder.around.localIps)) return []
    const addresses = [...new Set(vhost.addresses.with(index, `*:${port}`))]
    const addressNames = vhost.addressNames.filter((one) => one.address !== address)
    return [
      {
        code: 'address-not-local',
        severity: 'warning',
        message: `No interface of this machine has ${ip}, so no connection reaches ${label} on ${address}. Behind NAT or in a container, connections arrive on a private IP.`,
        source: { vhostId: vhost.id, field: 'addresses', path: [index] },
        fix: { label: `Use *:${port}`, edits: [update(vhost, { addresses, addressNames })] },
      },
    ]
  })
}

export function hostnameAddress({ vhost }: Subject): Found[] {
  if (!vhost) return []
  return vhost.addressNames.flatMap((entry): Found[] => {
    const { name, address } = entry
    // Such a vhost was disabled by the import, for the very reason that this finding gives.
    if (!vhost.enabled && address !== null) return []
    const index = address === null ? -1 : vhost.addresses.indexOf(address)
    const anyIp = (one: string) => (one === address ? `*:${addressParts(one).port}` : one)
    const isNamed = [vhost.serverName ?? name, ...vhost.serverAliases].includes(name)
    const patch = {
      addresses: [...new Set(vhost.addresses.map(anyIp))],
      addressNames: vhost.addressNames.filter((other) => other !== entry),
      serverName: vhost.serverName ?? name,
      serverAliases: isNamed ? vhost.serverAliases : [...vhost.serverAliases, name],
      enabled: true,
    }
    return [
      {
        code: 'hostname-address',
        severity: address === null ? 'error' : 'warning',
        message:
          address === null
            ? `The host name ${name} stands where an address belongs, and doesn't resolve, so it gives the vhost no address.`
            : `The host name ${name} stands where an address belongs. It was resolved once, to ${address}, and won't follow DNS.`,
        source: { vhostId: vhost.id, field: 'addresses', ...(index >= 0 && { path: [index] }) },
        fix: { label: `Use *, and make ${name} its name`, edits: [update(vhost, patch)] },
      },
    ]
  })
}

const MAX_MOVED_BY_FIX = 20

export function addressOutranks({ finder, vhost, label }: Subject): Found[] {
  if (!vhost) return []
  return vhost.addresses.flatMap((address, index): Found[] => {
    const scope = finder.scope(address)
    if (finder.endpoint(address) && (!address.startsWith('*') || finder.ipAddresses.length === 0))
      return []
    const host = claimsOf(vhost, scope)
      .filter(isRealName)
      .map((claim) => findHost([[scope, claim]]).host)
      .find((host) => host !== null)
    if (host === undefined) return []
    for (const endpoint of sharedEndpoints(finder, address)) {
      const conflicting = finder.scopeAt(endpoint)
      const { group } = conflicting
      if (!group?.primary || vhost.addresses.includes(group.address)) continue
      // With a vhost of this name on the better address, the two are meant to differ.
      if (winningClaim(conflicting, host)) continue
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
function* sharedEndpoints(finder: RequestFinder, address: string): Generator<Endpoint> {
  if (!finder.endpoint(address)) yield* finder.listenedAt(address)
  if (!address.startsWith('*')) return
  const { port } = addressParts(address)
  for (const other of finder.ipAddresses) {
    if (port !== '*' && !isOnPort(other, port)) continue
    yield* finder.listenedAt(other).filter((endpoint) => port === '*' || endpoint.port === port)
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

export function primaryCatchesAll({ finder, vhost, label }: Subject): Found[] {
  if (!vhost) return []
  return vhost.addresses.flatMap((address, index): Found[] => {
    const scope = finder.scope(address)
    const endpoint = scope.group?.primary === vhost && finder.endpoint(address)
    if (!scope.group || !endpoint) return []
    // A vhost alone on an IP is there to answer every name.
    const isIpBased = scope.group.size === 1 && !address.startsWith('*')
    if (isIpBased || !claimsOf(vhost, scope).some(isRealName)) return []
    const host = unknownHost(scope)
    const root = servedBy(finder.table, vhost).find(({ path }) => path === '/')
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
