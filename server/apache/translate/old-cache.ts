import { isNamed } from '../../model/directive.ts'
import { directiveLine } from '../../syntax/print.ts'
import type { Node } from '../node.ts'
import type { Dialect } from '../read/reading.ts'
import type { Remark } from '../remark.ts'

type Line = [name: string, ...args: string[]]
interface Translation {
  lines: Line[]
  why: string
}

/** Every HTTP URL of a forward proxy, on any port. */
const FORWARD: Line = ['CacheEnable', 'disk', 'http://*:']

function from13(node: Node): Translation | null {
  const { name, args } = node
  const [first = ''] = args
  if (isNamed(node, 'CacheRoot')) {
    const lines: Line[] = [[name, ...args], ['CacheEnable', 'disk', '/'], FORWARD]
    return { lines, why: 'In Apache 1.3 it turned the cache on' }
  }
  if (isNamed(node, 'CacheSize')) {
    return { lines: [[name, ...args]], why: 'It bounds the cache here, and the export hides it' }
  }
  if (isNamed(node, 'CacheMaxExpire', 'CacheDefaultExpire') && /^[\d.]*\d$/.test(first)) {
    const seconds = Math.round(parseFloat(first) * 3600)
    return { lines: [[name, String(seconds)]], why: 'Apache 1.3 counted in hours' }
  }
  if (!isNamed(node, 'NoCache') || args.length === 0) return null
  const words = args.map((word) => word.replace(/[^\w-]/g, '\\$&'))
  const pattern = args.includes('*') ? '^' : words.join('|')
  const lines: Line[] = [['SetEnvIfNoCase', 'Host', pattern, 'no-cache']]
  return { lines, why: 'Apache 2.4 has no NoCache' }
}

function from22(node: Node): Translation | null {
  const [type = '', prefix] = node.args
  if (!isNamed(node, 'CacheEnable') || prefix === undefined) return null
  const line: Line = ['CacheEnable', 'disk', prefix]
  if (prefix === '/')
    return { lines: [line, FORWARD], why: 'In 2.2, / covered a forward proxy too' }
  return /^(mem|fd)$/i.test(type) ? { lines: [line], why: 'The cache is on the disk' } : null
}

/** What a directive of an old dialect's cache becomes, if it is one that needs translating. */
export function translateCache(
  node: Node,
  dialect: Dialect,
): { nodes: Node[]; remark: Pick<Remark, 'kind' | 'message'> } | null {
  const translation = node.children ? null : dialect === '1.3' ? from13(node) : from22(node)
  if (!translation) return null
  const nodes = translation.lines.map(([name, ...args], index) =>
    index === 0 ? { ...node, name, args } : { name, args, at: node.at },
  )
  const written = nodes.map(({ name, args }) => directiveLine(name, args)).join(', ')
  const message = `${node.name} became ${written}. ${translation.why}.`
  return { nodes, remark: { kind: 'translated', message } }
}
