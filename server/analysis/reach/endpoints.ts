import {
  parsePort,
  splitHostPort,
  socketsFor,
  type Address,
  type ListenAddress,
} from '../../model/address.ts'
import type { Listener } from '../../model/config.ts'
import type { RoutingTable } from '../../routing/table.ts'

/** A connection's local end. */
export interface Endpoint {
  ip: string
  port: number
  /** Whether the IP stands for every IP that has no vhost or listener of its own. */
  other: boolean
}

const socketCache = new WeakMap<Listener[], ListenAddress[]>()

export function socketsOf({ listeners }: RoutingTable): ListenAddress[] {
  const sockets = socketCache.get(listeners) ?? socketsFor(listeners)
  socketCache.set(listeners, sockets)
  return sockets
}

export function isAnyIp(ip: string): boolean {
  return ip === '*' || ip === '0.0.0.0'
}

/** Takes apart an address that the model has already made canonical. */
export function addressParts(address: string): Address {
  const { host, port } = splitHostPort(address)
  return { ip: host.replace(/[[\]]/g, ''), port: parsePort(port ?? '') ?? '*' }
}

function* candidateIps(family: 4 | 6, localIps: readonly string[]): Generator<string> {
  yield family === 4 ? '127.0.0.1' : '::1'
  yield* localIps.filter((ip) => ip.includes(':') === (family === 6))
  for (let n = 2; ; n++) {
    yield family === 4
      ? `127.${n >> 16}.${(n >> 8) & 255}.${n & 255}`
      : `2001:db8::${n.toString(16)}`
  }
}

/** An IP that none of these tables singles out on this port: one of this machine's, if it can be. */
export function otherIp(
  tables: RoutingTable[],
  port: number,
  localIps: readonly string[],
  family: 4 | 6 = 4,
): string {
  const isFree = (table: RoutingTable, ip: string) =>
    (table.groupFor(ip, port)?.address ?? '*').startsWith('*') &&
    table.socketFor(ip, port)?.ip !== ip
  for (const ip of candidateIps(family, localIps)) {
    if (tables.every((table) => isFree(table, ip))) return ip
  }
  throw new Error('The candidates never end.')
}

/**
 * The endpoints that match a vhost address and that one of these tables listens on. For `*`, the
 * IPs that have vhosts of their own are left to their own addresses.
 */
export function endpointsOf(
  tables: RoutingTable[],
  address: string,
  localIps: readonly string[],
): Endpoint[] {
  const { ip, port } = addressParts(address)
  const sockets = tables.flatMap(socketsOf).filter((one) => port === '*' || one.port === port)
  const ports = [...new Set(sockets.map((socket) => socket.port))]
  if (ip !== '*') {
    return ports
      .filter((port) => tables.some((table) => table.socketFor(ip, port)))
      .map((port) => ({ ip, port, other: false }))
  }
  return ports.flatMap((port) => {
    const ips = new Set(sockets.filter((one) => one.port === port).map((one) => one.ip))
    const own = [...ips].filter((ip) => !isAnyIp(ip)).map((ip) => ({ ip, port, other: false }))
    if (own.length === ips.size) return own
    // IPv6 differs from IPv4 only where the socket takes both families in some tables alone.
    const dual = tables.map((table) =>
      socketsOf(table).find((one) => one.port === port && isAnyIp(one.ip)),
    )
    const mixed = dual.some((one) => one?.ip === '*') && dual.some((one) => one?.ip === '0.0.0.0')
    const families = mixed ? ([4, 6] as const) : ([4] as const)
    const others = families.map((family) => otherIp(tables, port, localIps, family))
    return [...others.map((ip) => ({ ip, port, other: true })), ...own]
  })
}

/** One endpoint for each way in which these tables can treat a connection. */
export function allEndpoints(
  tables: RoutingTable[],
  localIps: readonly string[],
  ports?: number[],
): Endpoint[] {
  const specific = [...new Set(tables.flatMap((table) => table.addresses()))].filter(
    (address) =>
      !address.startsWith('*') && (ports?.some((port) => isOnPort(address, port)) ?? true),
  )
  const endpoints = ['*:*', ...specific].flatMap((address) =>
    endpointsOf(tables, address, localIps),
  )
  return distinct(endpoints.filter(({ port }) => ports?.includes(port) ?? true))
}

export function isOnPort(address: string, port: number): boolean {
  return address.endsWith(`:${port}`) || address.endsWith(':*')
}

export function distinct(endpoints: Endpoint[]): Endpoint[] {
  return [...new Map(endpoints.map((one) => [`${one.ip} ${one.port}`, one])).values()]
}
