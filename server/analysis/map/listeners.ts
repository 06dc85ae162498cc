import { formatAddress, listenerCovers, parseListenAddress } from '../../model/address.ts'
import type { MapListener } from '../../model/routing-map.ts'
import { addressParts, isOnPort, isAnyIp, otherIp, socketsOf } from '../reach/endpoints.ts'
import type { Survey } from '../reach/survey.ts'

/** Each listener, with its routes to the groups that are shown and to the main server. */
export function mapListeners(survey: Survey, shown: string[]): MapListener[] {
  const { table, around } = survey
  return table.listeners.map(({ address }) => {
    const own = parseListenAddress(address)
    const socket = own && socketsOf(table).find((one) => listenerCovers(one, own))
    if (!socket) return { address, coveredBy: null, routes: [] }
    if (socket.ip !== own.ip) return { address, coveredBy: formatAddress(socket), routes: [] }

    const { port } = socket
    const route = (ip: string, label = formatAddress({ ip, port })) => ({
      label,
      group: table.groupFor(ip, port)?.address ?? null,
    })
    const onPort = (one: string) => !one.startsWith('*') && isOnPort(one, port)
    const ips = new Set(shown.filter(onPort).map((one) => addressParts(one).ip))
    const other = survey.ipAddresses.some(onPort) ? 'any other IP' : 'any IP'
    const routes = isAnyIp(socket.ip)
      ? [
          ...[...ips].filter((ip) => listenerCovers(socket, { ip, port })).map((ip) => route(ip)),
          route(otherIp([table], port, around.localIps), `${other} on port ${port}`),
        ]
      : [route(socket.ip)]
    return {
      address,
      coveredBy: null,
      routes: routes.filter(({ group }) => group === null || shown.includes(group)),
    }
  })
}
