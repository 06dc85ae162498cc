import type { Vhost } from '../../model/config.ts'
import type { PreviewRequest } from '../../model/preview.ts'
import { AddressGroup } from '../../routing/address-group.ts'
import type { RoutingTable } from '../../routing/table.ts'
import { Budget } from '../budget.ts'
import { encodePath } from '../url.ts'
import type { Surroundings } from '../surroundings.ts'
import { claimsOf, findHost, unknownHost, winningClaim, type NameScope } from './claims.ts'
import {
  addressParts,
  endpointsOf,
  isAnyIp,
  isOnPort,
  otherIp,
  socketsOf,
  type Endpoint,
} from './endpoints.ts'

const FEW_ADDRESSES = 32

/** Finds the requests that reach the parts of a table. Valid until the table changes. */
export class RequestFinder {
  private readonly endpoints = new Map<string, Endpoint[]>()
  private readonly merged = new Map<number, AddressGroup>()
  private readonly known = new Map<string, unknown>()
  private knownAddresses?: string[]
  private knownIpAddresses?: string[]

  constructor(
    readonly table: RoutingTable,
    readonly around: Surroundings,
    readonly budget = new Budget(),
  ) {}

  /** Works something out about this table the first time that its key is asked for. */
  once<Value>(key: string, work: () => Value): Value {
    if (!this.known.has(key)) this.known.set(key, work())
    return this.known.get(key) as Value
  }

  get addresses(): string[] {
    return (this.knownAddresses ??= this.table.addresses())
  }

  /** The addresses that name an IP. */
  get ipAddresses(): string[] {
    return (this.knownIpAddresses ??= this.addresses.filter((one) => !one.startsWith('*')))
  }

  scope(address: string): NameScope {
    return { group: this.table.group(address), mainName: this.table.mainName }
  }

  scopeAt({ ip, port }: { ip: string; port: number }): NameScope {
    return { group: this.table.groupFor(ip, port), mainName: this.table.mainName }
  }

  /** The endpoints that match an address and have a listener, whichever group takes them. */
  listenedAt(address: string): Endpoint[] {
    const endpoints =
      this.endpoints.get(address) ?? endpointsOf([this.table], address, this.around.localIps)
    this.endpoints.set(address, endpoints)
    return endpoints
  }

  /** An endpoint that this address's group takes, or with null the main server. */
  endpoint(address: string | null): Endpoint | undefined {
    return this.listenedAt(address ?? '*:*').find(
      ({ ip, port }) => (this.table.groupFor(ip, port)?.address ?? null) === address,
    )
  }

  /** An endpoint for an address even where nothing listens, to show what happens there. */
  nominalEndpoint(address: string): Endpoint {
    const { ip, port } = addressParts(address)
    return (
      this.endpoint(address) ??
      this.listenedAt(address)[0] ?? {
        ip: ip === '*' ? '127.0.0.1' : ip,
        port: port === '*' ? 80 : port,
        other: ip === '*',
      }
    )
  }

  /** A host and target that choose this vhost within the group, or null if none does. */
  wayTo(vhost: Vhost, address: string): Pick<PreviewRequest, 'host' | 'target'> | null {
    const scope = this.scope(address)
    for (const claim of claimsOf(vhost, scope)) {
      const { host } = findHost([[scope, claim]])
      if (host !== null) return { host, target: '/' }
    }
    if (vhost.serverPath !== null && scope.group?.byServerPath(vhost.serverPath) === vhost) {
      return { host: null, target: encodePath(vhost.serverPath) }
    }
    return scope.group?.primary === vhost ? { host: unknownHost(scope), target: '/' } : null
  }

  /** A request that reaches this vhost, or with null the main server. */
  requestTo(vhost: Vhost | null, addresses = vhost?.addresses ?? []): PreviewRequest | null {
    if (!vhost) {
      const endpoint = this.endpoint(null)
      return endpoint ? requestAt(endpoint, this.table.mainName ?? 'localhost') : null
    }
    for (const address of vhost.enabled ? addresses : []) {
      const endpoint = this.endpoint(address)
      const way = endpoint && this.wayTo(vhost, address)
      if (endpoint && way) return requestAt(endpoint, way.host, way.target)
    }
    return null
  }

  /** Whether a vhost has this very name at an endpoint. An alias of `*` doesn't count. */
  isNamedAt(host: string, endpoint: { ip: string; port: number }): boolean {
    const scope = this.scopeAt(endpoint)
    if (!scope.group) return host === scope.mainName
    return (winningClaim(scope, host)?.pattern ?? '*') !== '*'
  }

  /** An IP on which a vhost has this name, whether or not it is listened on. */
  ipForName(host: string, port: number): string | undefined {
    const ips = this.addressesToTry(host, port).map((address) => addressParts(address).ip)
    const candidates = [...ips, ...this.listenedAt(`*:${port}`).map(({ ip }) => ip)]
    const named = candidates.filter((ip) => this.isNamedAt(host, { ip, port }))
    return named.find((ip) => this.table.socketFor(ip, port)) ?? named[0]
  }

  /** Where a name that no vhost has would most likely arrive. */
  defaultIp(port: number): string {
    const sockets = socketsOf(this.table).filter((socket) => socket.port === port)
    if (sockets.length > 0 && !sockets.some(({ ip }) => isAnyIp(ip))) {
      return (sockets.find(({ ip }) => ip === '127.0.0.1') ?? sockets[0])?.ip ?? '127.0.0.1'
    }
    const ip = otherIp([this.table], port, this.around.localIps)
    if (this.table.groupFor(ip, port)) return ip
    const own = this.ipAddresses.find((address) => isOnPort(address, port))
    return own ? addressParts(own).ip : ip
  }

  // With many IPs, one index over all their vhosts keeps each look-up from visiting every group.
  private addressesToTry(host: string, port: number): string[] {
    const onPort = (address: string) => !address.startsWith('*') && isOnPort(address, port)
    if (this.ipAddresses.length <= FEW_ADDRESSES) return this.ipAddresses.filter(onPort)
    let merged = this.merged.get(port)
    if (!merged) {
      this.merged.set(port, (merged = new AddressGroup('')))
      const groups = this.ipAddresses.filter(onPort).map((address) => this.table.group(address))
      for (const vhost of new Set(groups.flatMap((group) => group?.members() ?? []))) {
        merged.add(vhost)
      }
    }
    return merged.byName(host, null)?.addresses.filter(onPort) ?? []
  }
}

export function requestAt(
  { ip, port }: { ip: string; port: number },
  host: string | null,
  target = '/',
): PreviewRequest {
  return { ip, port, host, target }
}
