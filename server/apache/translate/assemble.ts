import type { Address } from '../../model/address.ts'
import type { Config, Listener } from '../../model/config.ts'
import { parseServerName } from '../../model/host-name.ts'
import { commentedOut, type Node } from '../node.ts'
import type { Dialect } from '../read/reading.ts'
import type { Remark } from '../remark.ts'
import { hostNameIn, readAddress, type ResolvedNames } from './addresses.ts'
import { extract, readServer, type Origins } from './fields.ts'
import { neededListeners, readListeners } from './listeners.ts'
import { dropUnreachableAddresses } from './name-virtual-hosts.ts'
import { absorbPorts } from './old-ports.ts'
import { resolveNames, type Resolver } from './resolve.ts'
import { readVhost, type DraftVhost } from './vhost.ts'

export interface Assembly {
  config: Config
  main: Origins
  drafts: DraftVhost[]
  inferredListeners: boolean
}

interface Circumstances {
  dialect: Dialect
  /** Whether the dialect was detected and not given. */
  guessed: boolean
  /** An export is complete: if it has no listener, then it has none. */
  isExport: boolean
  resolver: Resolver
  listeners: readonly Listener[]
  remarks: Remark[]
}

const isListen = ({ name, children }: Node) => name === 'Listen' && !children
const isNameVirtualHost = ({ name, children }: Node) => name === 'NameVirtualHost' && !children

/** Sorts the top level of a config into listeners, the main server and vhosts. */
export async function assemble(nodes: Node[], given: Circumstances): Promise<Assembly> {
  const { dialect, remarks } = given
  const old = dialect === '1.3' ? absorbPorts(nodes, remarks) : null
  const all = old?.nodes ?? nodes
  const resolved = await resolveNames(hostNames(all), given.resolver)

  const { drafts, rest } = readVhosts(all, old?.port, resolved, remarks)
  const { named, others } = readNameVirtualHosts(rest, old?.port ?? '*', resolved, given)
  const listens = extract(others, isListen)
  const isFragment = listens.taken.length === 0
  // A fragment's NameVirtualHost usually stands in another file, so its absence proves nothing.
  const unsure = dialect === '2.2' && given.guessed && isFragment && named.size === 0
  if (dialect !== '2.4' && !unsure) dropUnreachableAddresses(drafts, named, dialect, remarks)

  const vhosts = drafts.map(({ vhost }) => vhost)
  const read = readListeners(listens.taken, resolved, remarks)
  const inferred = isFragment && !given.isExport ? neededListeners(vhosts, given.listeners) : []
  if (inferred.length > 0) {
    const list = inferred.map(({ address }) => address).join(', ')
    const message = `The config has no Listen, so it gets the listeners that its vhosts need: ${list}.`
    remarks.push({ kind: 'translated', directive: 'Listen', message, at: null, vhostId: null })
  }
  const { values, comments, directives, origins } = readServer(
    [...read.leftOver, ...listens.rest],
    ['ServerName', 'DocumentRoot'],
    null,
    remarks,
  )
  origins.fields.listeners = read.positions
  const { serverName, documentRoot } = values
  const main = { serverName, documentRoot, directives, comments }
  const config = { listeners: [...read.listeners, ...inferred], main, vhosts }
  return { config, main: origins, drafts, inferredListeners: inferred.length > 0 }
}

function hostNames(nodes: readonly Node[]): Set<string> {
  const texts = nodes.flatMap((node) => {
    if (node.vhostId !== undefined) return node.args
    return isListen(node) || isNameVirtualHost(node) ? node.args.slice(0, 1) : []
  })
  return new Set([...new Set(texts)].flatMap((text) => hostNameIn(text) ?? []))
}

function readVhosts(
  nodes: readonly Node[],
  oldPort: number | undefined,
  resolved: ResolvedNames,
  remarks: Remark[],
) {
  const namePorts = new Map<string, Address['port']>()
  let namePort: Address['port'] = '*'
  for (const { name, args, vhostId } of nodes) {
    if (name === 'ServerName') namePort = parseServerName(args[0] ?? '').port ?? '*'
    if (vhostId !== undefined) namePorts.set(vhostId, namePort)
  }
  const { taken, rest } = extract(nodes, ({ vhostId }) => vhostId !== undefined)
  const drafts = taken.map((node, index) => {
    const id = node.vhostId ?? ''
    const portFor = (text: string) => oldPort ?? (text === '*' ? '*' : (namePorts.get(id) ?? '*'))
    return readVhost(node, { id, position: index + 1, portFor, resolved, remarks })
  })
  return { drafts, rest }
}

function readNameVirtualHosts(
  nodes: readonly Node[],
  port: Address['port'],
  resolved: ResolvedNames,
  { dialect, remarks }: Circumstances,
) {
  const named = new Set<string>()
  const others = nodes.flatMap((node) => {
    if (!isNameVirtualHost(node)) return node
    const remark = { directive: node.name, at: node.at, vhostId: null }
    const reason = 'Apache 2.4 chooses by name on every address that vhosts share.'
    if (dialect === '2.4') {
      const message = `NameVirtualHost has no effect, and is kept as a comment. ${reason}`
      const finding = { code: 'unsupported-directive', severity: 'info' } as const
      remarks.push({ ...remark, kind: 'noEffect', message, finding })
      return commentedOut(node)
    }
    for (const one of readAddress(node.args[0] ?? '', port, resolved, node).addresses)
      named.add(one)
    remarks.push({ ...remark, kind: 'translated', message: `It is no longer needed. ${reason}` })
    return []
  })
  return { named, others }
}
