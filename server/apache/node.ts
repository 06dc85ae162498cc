import { COMMENT, type Directive } from '../model/directive.ts'
import type { TextPosition } from '../model/source.ts'
import { ConfigError } from '../syntax/config-error.ts'
import { attachComments } from '../syntax/parse.ts'
import { printLines } from '../syntax/print.ts'

/** A directive during import. Comments are nodes of their own until `settle` attaches them. */
export interface Node extends Directive {
  /** Null for one that the importer added. */
  at: TextPosition | null
  children?: Node[]
  /** Whether it stood behind the marker that hides a line from Apache. */
  off?: boolean
  /** Set on a `<VirtualHost>`. */
  vhostId?: string
  /** Set on a comment that holds switched-off directives, and so describes nothing below it. */
  inert?: boolean
}

export function inertNode(lines: readonly string[], at: TextPosition | null): Node {
  const comment = lines.map((line) => ` ${line}`.trimEnd()).join('\n')
  return { name: COMMENT, args: [], comment, at, inert: true }
}

/** The directive as a comment, so that it survives with no effect here or in Apache. */
export function commentedOut(node: Node): Node {
  return inertNode(printLines([node]), node.at)
}

export function settle(nodes: readonly Node[]): Node[] {
  return attachComments(
    nodes.map((node) => (node.children ? { ...node, children: settle(node.children) } : node)),
  )
}

export function toDirectives(nodes: readonly Node[]): Directive[] {
  return nodes.map(({ name, args, children, comment }) => {
    const directive: Directive = { name, args }
    if (children) directive.children = toDirectives(children)
    if (comment !== undefined) directive.comment = comment
    return directive
  })
}

/** The first node, depth first, that passes the test. */
export function findNode(nodes: readonly Node[], test: (node: Node) => boolean): Node | undefined {
  for (const node of nodes) {
    const found = test(node) ? node : node.children && findNode(node.children, test)
    if (found) return found
  }
  return undefined
}

export function nodeAt(nodes: readonly Node[], path: readonly number[]): Node | undefined {
  let node: Node | undefined
  for (const index of path) {
    const next: Node | undefined = (node ? node.children : nodes)?.[index]
    if (!next) break
    node = next
  }
  return node
}

export function invalid({ at }: Pick<Node, 'at'>, reason: string): ConfigError {
  return new ConfigError(reason, at?.line, at?.file)
}
