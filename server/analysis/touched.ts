import { isDeepStrictEqual } from 'node:util'
import type { ConfigChange, Vhost } from '../model/config.ts'
import type { RoutingTable } from '../routing/table.ts'

/** A vhost that a change names. A side is missing where it doesn't exist. */
export interface Touched {
  id: string
  was: Vhost | undefined
  is: Vhost | undefined
  /** Whether the change can alter which requests choose it. */
  rerouted: boolean
}

export function touchedBy(
  before: RoutingTable,
  after: RoutingTable,
  change: ConfigChange,
): Touched[] {
  return [...new Set([...change.put.map(({ id }) => id), ...change.remove])].map((id) => {
    const [was, is] = [before.vhost(id), after.vhost(id)]
    return { id, was, is, rerouted: !isDeepStrictEqual(routingOf(was), routingOf(is)) }
  })
}

function routingOf(vhost: Vhost | undefined) {
  if (!vhost?.enabled) return null
  const { position, addresses, addressNames, serverName, serverAliases, serverPath } = vhost
  return [position, addresses, addressNames, serverName, serverAliases, serverPath]
}

export function mainChanged(before: RoutingTable, after: RoutingTable): boolean {
  return before.main !== after.main && !isDeepStrictEqual(before.main, after.main)
}

/** The ports on which a listener is added or removed. */
export function changedPorts(before: RoutingTable, after: RoutingTable): Set<number> {
  const was = new Set(before.listeners.map(({ address }) => address))
  const is = new Set(after.listeners.map(({ address }) => address))
  const changed = [...was, ...is].filter((address) => was.has(address) !== is.has(address))
  return new Set(changed.map((address) => Number(address.slice(address.lastIndexOf(':') + 1))))
}
