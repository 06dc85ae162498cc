import { formatAddress, listenerCovers, parseListenAddress } from '../../model/address.ts'
import { listenerEdits } from '../listener-edits.ts'
import { addressParts, socketsOf } from '../reach/endpoints.ts'
import { requestAt } from '../reach/survey.ts'
import { isLocalIp } from '../surroundings.ts'
import { update, type Found, type Subject } from './finding.ts'

export function noListener({ survey, vhost, label }: Subject): Found[] {
  if (!vhost) return []
  return vhost.addresses.flatMap((address, index): Found[] => {
    if (survey.listenedAt(address).length > 0) return []
    const host = survey.wayTo(vhost, address)?.host ?? null
    return [
      {
        code: 'no-listener',
        severity: 'warning',
        message: `Nothing listens on ${address}, so no request reaches ${label} there.`,
        source: { vhostId: vhost.id, field: 'addresses', path: [index] },
        request: requestAt(survey.nominalEndpoint(address), host),
        fix: { label: 'Add the listener', edits: listenerEdits(survey.table, [address]) },
      },
    ]
  })
}

export function duplicateListener({ survey: { table }, vhost }: Subject): Found[] {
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

export function addressNotLocal({ survey, vhost, label }: Subject): Found[] {
  if (!vhost) return []
  return vhost.addresses.flatMap((address, index): Found[] => {
    const { ip, port } = addressParts(address)
    if (ip === '*' || isLocalIp(ip, survey.around.localIps)) return []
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
