import {
  formatAddress,
  parseListenAddress,
  parseVhostAddress,
  socketServes,
  splitHostPort,
  type Address,
} from '../../model/address.ts'
import { listenerSchema, type Listener, type Vhost } from '../../model/config.ts'
import type { TextPosition } from '../../model/source.ts'
import { excerpt } from '../../syntax/config-error.ts'
import { commentedOut, invalid, type Node } from '../node.ts'
import type { Remark } from '../remark.ts'
import { hostNameIn, type ResolvedNames } from './addresses.ts'
import { checked } from './fields.ts'

/** The listeners of `Listen` lines. One that can't be used is left over as a comment. */
export function readListeners(nodes: readonly Node[], resolved: ResolvedNames, remarks: Remark[]) {
  const listeners: Listener[] = []
  const positions: (TextPosition | null)[] = []
  const leftOver: Node[] = []
  const seen = new Set<string>()
  for (const node of nodes) {
    const { at, comment, args } = node
    const skip = (cause: string, finding?: Remark['finding']) => {
      const message = `Listen ${args[0]} ${cause}, so it is kept as a comment.`
      const remark = { directive: 'Listen', message, at, vhostId: null }
      remarks.push({ kind: 'noEffect', ...remark, ...(finding && { finding }) })
      leftOver.push(commentedOut(node))
    }
    const addresses = listenAddresses(node, resolved)
    // An export hides a repeated listener from Apache, and must get it back.
    const fresh = addresses?.filter((address) => node.off === true || !seen.has(address))
    if (!addresses || !fresh) skip('holds a variable with no value')
    else if (addresses.length === 0) {
      skip("doesn't resolve", { code: 'hostname-address', severity: 'error' })
    } else if (fresh.length === 0) {
      skip('repeats an earlier Listen', { code: 'duplicate-listener', severity: 'warning' })
    }
    for (const [index, address] of (fresh ?? []).entries()) {
      const listener: Listener = { address }
      if (args[1] !== undefined) listener.protocol = args[1]
      if (comment !== undefined && index === 0) listener.comment = comment
      listeners.push(checked(listenerSchema, listener, node))
      positions.push(at)
      seen.add(address)
    }
  }
  return { listeners, positions, leftOver }
}

function listenAddresses(node: Node, resolved: ResolvedNames): string[] | null {
  const [text = ''] = node.args
  if (node.args.some((arg) => arg.includes('${'))) return null
  const name = hostNameIn(text)
  const { port } = splitHostPort(text)
  const written = parseListenAddress(name === null ? text : `*:${port}`)
  if (!written || node.args.length > 2) {
    const given = excerpt(node.args.join(' '))
    throw invalid(node, `Listen takes a port from 1 to 65535, or IP:port, not "${given}".`)
  }
  const ips = name === null ? [written.ip] : (resolved.get(name) ?? [])
  return ips.map((ip) => formatAddress({ ip, port: written.port }))
}

function serves({ address }: Listener, wanted: Address): boolean {
  const socket = parseListenAddress(address)
  return socket !== null && socketServes(socket, wanted)
}

/**
 * What the vhosts of a fragment need. Those of the `present` listeners that serve an address will do
 * for it, so that a port which is open on one IP is never opened wider.
 */
export function neededListeners(
  vhosts: readonly Vhost[],
  present: readonly Listener[],
): Listener[] {
  const unique = new Set(vhosts.flatMap(({ enabled, addresses }) => (enabled ? addresses : [])))
  const all = [...unique].flatMap((address) => parseVhostAddress(address) ?? [])
  const kept = present.filter((listener) => all.some((address) => serves(listener, address)))
  const unserved = all.filter((address) => !kept.some((listener) => serves(listener, address)))
  return [...kept, ...listenersFor(unserved)]
}

/** An address on any port gets port 80, unless it is reached already. */
function listenersFor(all: Address[]): Listener[] {
  const wildPorts = new Set(all.flatMap(({ ip, port }) => (ip === '*' && port !== '*' ? port : [])))
  const reachedIps = new Set(all.flatMap(({ ip, port }) => (port === '*' ? [] : ip)))
  const needed = all.flatMap(({ ip, port }) => {
    if (port !== '*') return { ip, port }
    return wildPorts.size > 0 || reachedIps.has(ip) ? [] : { ip, port: 80 }
  })
  for (const { ip, port } of needed) if (ip === '*') wildPorts.add(port)
  return needed
    .filter(({ ip, port }) => ip === '*' || !wildPorts.has(port))
    .map((address) => ({ address: formatAddress(address) }))
}
