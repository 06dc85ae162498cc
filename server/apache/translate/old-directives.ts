import { isNamed } from '../../model/directive.ts'
import { commentedOut, type Node } from '../node.ts'
import type { Dialect } from '../read/reading.ts'
import type { Remark } from '../remark.ts'
import { isOldProxySection, MODULES_BEFORE_2_4, REMOVED_IN_2_4 } from './dialect.ts'
import { translateCache } from './old-cache.ts'

/** With `LoadModule`, since no module of 1.3 fits a later Apache. */
const REMOVED_IN_2_0 =
  /^(?:ServerType|LoadModule|AddModule|ClearModuleList|ResourceConfig|AccessConfig|AgentLog|RefererLog|RefererIgnore|Auth(?:DBM?)?Authoritative|NoCache|Cache(?:GcInterval|ForceCompletion))$/i

/** Respells the directives of an old dialect for 2.4. Addresses and listeners come later. */
export function translateDirectives(nodes: Node[], dialect: Dialect, remarks: Remark[]): Node[] {
  if (dialect === '2.4') return nodes
  const translate = (node: Node, outerId: string | null): Node | Node[] => {
    const vhostId = node.vhostId ?? outerId
    const remark = { directive: node.name, at: node.at, vhostId }
    const cache = translateCache(node, dialect)
    if (cache) {
      remarks.push({ ...remark, ...cache.remark })
      return cache.nodes
    }
    if (isRemoved(node, dialect)) {
      const message = `${node.name} is kept as a comment: Apache 2.4 wouldn't start with it.`
      const finding = { code: 'unsupported-directive', severity: 'info' } as const
      remarks.push({ ...remark, kind: 'noEffect', message, finding })
      return commentedOut(node)
    }
    const newer = dialect === '1.3' ? respelled(node) : null
    if (newer) remarks.push({ ...remark, kind: 'translated', message: newer.message })
    const children = node.children?.flatMap((child) => translate(child, vhostId))
    return { ...node, ...newer?.change, ...(children && { children }) }
  }
  return keepOverrideDefault(
    nodes.flatMap((node) => translate(node, null)),
    dialect,
    remarks,
  )
}

function isRemoved({ name, args }: Node, dialect: Dialect): boolean {
  if (REMOVED_IN_2_4.test(name)) return true
  if (dialect === '1.3') return REMOVED_IN_2_0.test(name)
  return name === 'LoadModule' && MODULES_BEFORE_2_4.test(args[0] ?? '')
}

function respelled(node: Node): { change: Partial<Node>; message: string } | null {
  const [first = ''] = node.args
  if (isOldProxySection(node)) {
    const url = first.slice('proxy:'.length) || '*'
    const message = `<Directory ${first}> became <Proxy ${url}>.`
    return { change: { name: 'Proxy', args: [url] }, message }
  }
  if (isNamed(node, 'FancyIndexing')) {
    const option = `${/^on$/i.test(first) ? '+' : '-'}FancyIndexing`
    const message = `FancyIndexing became IndexOptions ${option}.`
    return { change: { name: 'IndexOptions', args: [option] }, message }
  }
  return null
}

/** Without the old default, a `.htaccess` that protects a folder would be ignored. */
function keepOverrideDefault(nodes: Node[], dialect: Dialect, remarks: Remark[]): Node[] {
  const isSet = nodes.some(
    ({ name, args, children }) =>
      name === 'Directory' &&
      args[0] === '/' &&
      children?.some((child) => isNamed(child, 'AllowOverride')),
  )
  if (isSet) return nodes
  const message = `Apache ${dialect} read .htaccess files by default, so <Directory /> was added with AllowOverride All.`
  remarks.push({ kind: 'translated', directive: 'AllowOverride', at: null, vhostId: null, message })
  const comment = ` The default of Apache ${dialect}.`
  const children = [{ name: 'AllowOverride', args: ['All'], at: null }]
  return [{ name: 'Directory', args: ['/'], children, comment, at: null }, ...nodes]
}
