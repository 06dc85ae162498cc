import {
  addressesByRank,
  listenerCovers,
  socketsFor,
  type ListenAddress,
} from '../model/address.ts'
import type { Config, ConfigChange, Listener, MainServer, Vhost } from '../model/config.ts'
import { parseServerName } from '../model/host-name.ts'
import { AddressGroup } from './address-group.ts'
import { namesKey } from './tls/key-guard.ts'

/**
 * A config, indexed for choosing a vhost. A vhost's directives are compiled when a request first
 * needs them, so building or changing a table costs only the index entries that change.
 */
export class RoutingTable {
  listeners: Listener[] = []
  /** The main server's host name, in lower case. */
  mainName: string | null = null
  /** Whether any server has named a TLS key since this table was made. */
  namesKeys = false
  /** Grows with each change. */
  version = 0
  private sockets: ListenAddress[] = []
  private lastEnd: { ip: string; port: number; group: AddressGroup | undefined } | null = null
  /** In a fork, null marks a vhost that the fork deletes. */
  private readonly byId = new Map<string, Vhost | null>()
  private readonly groups = new Map<string, AddressGroup>()

  private constructor(
    public main: MainServer,
    private readonly base?: RoutingTable,
  ) {}

  static from({ listeners, main, vhosts }: Config): RoutingTable {
    const table = new RoutingTable(main)
    table.apply({ listeners, main, put: vhosts, remove: [] })
    return table
  }

  /** Changes this table. It is synchronous, so no request sees half of a change. */
  apply({ listeners, main, put, remove }: ConfigChange): void {
    this.version++
    this.lastEnd = null
    if (listeners) {
      this.listeners = listeners
      this.sockets = socketsFor(listeners)
    }
    if (main) {
      this.main = main
      this.mainName = main.serverName === null ? null : parseServerName(main.serverName).name
    }
    this.namesKeys ||=
      this.base?.namesKeys === true || [main, ...put].some((one) => one && namesKey(one.directives))
    for (const id of remove) this.drop(id)
    for (const vhost of put) this.drop(vhost.id)
    for (const vhost of put) {
      this.byId.set(vhost.id, vhost)
      if (vhost.enabled) for (const address of vhost.addresses) this.ownGroup(address).add(vhost)
    }
  }

  /** This table as it would be after a change, with no copy. Valid until this table changes. */
  fork(change: ConfigChange): RoutingTable {
    const { listeners = this.listeners, main = this.main } = change
    const fork = new RoutingTable(main, this)
    fork.apply({ ...change, listeners, main })
    return fork
  }

  vhost(id: string): Vhost | undefined {
    const own = this.byId.get(id)
    return own === undefined ? this.base?.vhost(id) : (own ?? undefined)
  }

  /** The whole config, disabled vhosts included. Its cost grows with the config. */
  config(): Config {
    const inherited = this.base?.config().vhosts.filter(({ id }) => !this.byId.has(id)) ?? []
    const own = [...this.byId.values()].filter((vhost) => vhost !== null)
    const vhosts = [...inherited, ...own].sort((a, b) => a.position - b.position)
    return { listeners: this.listeners, main: this.main, vhosts }
  }

  /** Every address that has an enabled vhost. */
  addresses(): string[] {
    const all = new Set([...(this.base?.addresses() ?? []), ...this.groups.keys()])
    return [...all].filter((address) => this.group(address))
  }

  /** The enabled vhosts with exactly this address, if there are any. */
  group(address: string): AddressGroup | undefined {
    const own = this.groups.get(address)
    if (!own) return this.base?.group(address)
    return own.size > 0 ? own : undefined
  }

  /** The best group for a connection's local end. With none, the main server answers. */
  groupFor(ip: string, port: number): AddressGroup | undefined {
    if (this.lastEnd?.port === port && this.lastEnd.ip === ip) return this.lastEnd.group
    let group: AddressGroup | undefined
    for (const address of addressesByRank(ip, port)) group ??= this.group(address)
    this.lastEnd = { ip, port, group }
    return group
  }

  /** The socket that accepts connections to this IP and port. */
  socketFor(ip: string, port: number): ListenAddress | undefined {
    return this.sockets.find((socket) => listenerCovers(socket, { ip, port }))
  }

  private ownGroup(address: string): AddressGroup {
    const group = this.groups.get(address) ?? new AddressGroup(address, this.base?.group(address))
    this.groups.set(address, group)
    return group
  }

  private drop(id: string): void {
    const vhost = this.vhost(id)
    if (!vhost) return
    if (this.base) this.byId.set(id, null)
    else this.byId.delete(id)
    for (const address of vhost.enabled ? vhost.addresses : []) {
      const group = this.ownGroup(address)
      group.remove(vhost)
      if (group.size === 0 && !this.base) this.groups.delete(address)
    }
  }
}
