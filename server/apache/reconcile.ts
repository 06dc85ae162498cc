import { isDeepStrictEqual } from 'node:util'
import { listenerCovers, parseListenAddress, socketsFor } from '../model/address.ts'
import type { Config, ConfigChange, MainServer, Vhost } from '../model/config.ts'
import { printDirectives } from '../syntax/print.ts'
import { generateMain, generateVhost } from './generate.ts'
import { fitPositions } from '../model/positions.ts'
import { respellTree } from './spelling.ts'

interface Reconciled {
  change: ConfigChange
  /** From each imported vhost's id to the id that it has once the change is made. */
  ids: Map<string, string>
}

type Key = (vhost: Vhost) => string | null

const where = ({ addresses }: Vhost) => addresses.toSorted().join(' ')
const name = ({ serverName }: Vhost) => serverName?.toLowerCase() ?? null

/** Signs that an edited vhost is still the same one, strongest first. */
const IDENTITIES: Key[] = [
  (vhost) => `${where(vhost)}\n${name(vhost)}\n${vhost.documentRoot}`,
  (vhost) => `${where(vhost)}\n${name(vhost)}`,
  name,
  (vhost) => vhost.documentRoot && `${where(vhost)}\n${vhost.documentRoot}`,
]

/** The least change that makes the current config the imported one. */
export function changeToReplace(current: Config, imported: Config): Reconciled {
  const unchanged = pair(current.vhosts, imported.vhosts, [generateVhost])
  const pairs = pair(current.vhosts, imported.vhosts, IDENTITIES, new Map(unchanged))
  const positions = fitPositions(imported.vhosts.map((one) => pairs.get(one)?.position ?? null))
  const ids = new Map<string, string>()
  const put: Vhost[] = []
  for (const [index, vhost] of imported.vhosts.entries()) {
    const id = pairs.get(vhost)?.id ?? vhost.id
    const position = positions[index] ?? vhost.position
    ids.set(vhost.id, id)
    if (unchanged.get(vhost)?.position !== position) put.push({ ...vhost, id, position })
  }
  const kept = new Set(pairs.values())
  const remove = current.vhosts.filter((vhost) => !kept.has(vhost)).map(({ id }) => id)
  return { change: { ...changedServer(current, imported), put, remove }, ids }
}

/** The change that appends the imported config, as an `Include` would, less what is there already. */
export function changeToAdd(current: Config, imported: Config): Reconciled {
  const present = pair(current.vhosts, imported.vhosts, [generateVhost])
  const last = Math.floor(current.vhosts.at(-1)?.position ?? 0)
  const put = imported.vhosts
    .filter((vhost) => !present.has(vhost))
    .map((vhost, index) => ({ ...vhost, position: last + index + 1 }))
  const ids = new Map(imported.vhosts.map((one) => [one.id, present.get(one)?.id ?? one.id]))
  const sockets = socketsFor(current.listeners)
  const added = imported.listeners.filter((listener) => {
    const address = parseListenAddress(listener.address)
    return address && !sockets.some((socket) => listenerCovers(socket, address))
  })
  const listeners = [...current.listeners, ...added]
  const main = appendMain(current.main, imported.main)
  return { change: { ...changedServer(current, { listeners, main }), put, remove: [] }, ids }
}

function changedServer(current: Config, { listeners, main }: Omit<Config, 'vhosts'>) {
  return {
    ...(!isDeepStrictEqual(current.listeners, listeners) && { listeners }),
    ...(generateMain(current.main, []) !== generateMain(main, []) && { main }),
  }
}

function appendMain(current: MainServer, added: MainServer): MainServer {
  // Rules depend on their neighbours, so only a repeat of the whole run is left out.
  const text = ({ directives }: MainServer) => `\n${printDirectives(respellTree(directives))}`
  const repeated = text(current).includes(text(added))
  return {
    serverName: added.serverName ?? current.serverName,
    documentRoot: added.documentRoot ?? current.documentRoot,
    directives: repeated ? current.directives : [...current.directives, ...added.directives],
    comments: { ...current.comments, ...added.comments },
  }
}

/** Pairs imported vhosts with stored ones that have the same key, in order, one key after another. */
function pair(
  stored: readonly Vhost[],
  imported: readonly Vhost[],
  keys: readonly Key[],
  pairs = new Map<Vhost, Vhost>(),
): Map<Vhost, Vhost> {
  for (const key of keys) {
    const taken = new Set(pairs.values())
    const free = new Map<string | null, Vhost[]>()
    for (const vhost of stored.toReversed()) {
      const value = taken.has(vhost) ? null : key(vhost)
      if (value !== null && !free.get(value)?.push(vhost)) free.set(value, [vhost])
    }
    for (const vhost of free.size > 0 ? imported : []) {
      const match = pairs.has(vhost) ? undefined : free.get(key(vhost))?.pop()
      if (match) pairs.set(vhost, match)
    }
  }
  return pairs
}
