import type { z } from 'zod'
import { vhostFieldsSchema, type MainServer } from '../../model/config.ts'
import { COMMENT } from '../../model/directive.ts'
import type { Source, TextPosition } from '../../model/source.ts'
import { excerpt } from '../../syntax/config-error.ts'
import { commentedOut, invalid, settle, toDirectives, type Node } from '../node.ts'
import type { Remark } from '../remark.ts'

/** Where the parts of a server stood in the text. */
export interface Origins {
  /** For a list, one position an item. */
  fields: Partial<Record<NonNullable<Source['field']>, (TextPosition | null)[]>>
  /** In step with the server's directives. */
  nodes: Node[]
}

/** Takes out the nodes that pass the test, each with the comments that stand directly above it. */
export function extract(nodes: readonly Node[], test: (node: Node) => boolean) {
  const taken: Node[] = []
  const rest: Node[] = []
  for (const node of nodes) {
    if (!test(node)) {
      rest.push(node)
      continue
    }
    const start = rest.findLastIndex(({ name, inert }) => name !== COMMENT || inert) + 1
    const comment = joinComments([...rest.splice(start), node])
    taken.push(comment === undefined ? node : { ...node, comment })
  }
  return { taken, rest }
}

export function joinComments(nodes: readonly Node[]): string | undefined {
  const comments = nodes.flatMap(({ comment }) => comment ?? [])
  return comments.length > 0 ? comments.join('\n') : undefined
}

export function checked<T>(schema: z.ZodType<T>, value: unknown, node: Node): T {
  const result = schema.safeParse(value)
  if (result.success) return result.data
  const text = excerpt([node.name, ...node.args].join(' '))
  throw invalid(node, `${text}: ${result.error.issues[0]?.message ?? 'It is not valid.'}`)
}

const SINGLE = {
  ServerName: 'serverName',
  DocumentRoot: 'documentRoot',
  ServerPath: 'serverPath',
} as const

type SingleName = keyof typeof SINGLE

/** Splits a server's nodes into the named fields and the tree of all other directives. */
export function readServer(
  nodes: readonly Node[],
  names: readonly SingleName[],
  vhostId: string | null,
  remarks: Remark[],
) {
  const values: Record<(typeof SINGLE)[SingleName], string | null> = {
    serverName: null,
    documentRoot: null,
    serverPath: null,
  }
  const comments: MainServer['comments'] = {}
  const fields: Origins['fields'] = {}
  let remaining = nodes
  for (const name of names) {
    const { taken, rest } = extract(remaining, (node) => node.name === name && !node.children)
    remaining = rest
    const field = SINGLE[name]
    for (const node of taken) values[field] = singleValue(node, field)
    const last = taken.pop()
    if (!last) continue
    for (const { at } of taken) {
      const message = `A later ${name} replaces this one, so it is kept as a comment.`
      remarks.push({ kind: 'noEffect', directive: name, message, at, vhostId })
    }
    const comment = joinComments([...taken.map(commentedOut), last])
    if (comment !== undefined) comments[field] = comment
    fields[field] = [last.at]
  }
  const tree = settle(remaining)
  const origins: Origins = { fields, nodes: tree }
  return { values, comments, directives: toDirectives(tree), origins }
}

function singleValue(node: Node, field: (typeof SINGLE)[SingleName]): string | null {
  if (node.args.length !== 1 || node.args[0] === '') {
    const hint = node.args.some((arg) => arg.startsWith('#'))
      ? ' A comment needs a line of its own.'
      : node.args.length > 1
        ? ` ${field === 'serverName' ? 'Further names go in ServerAlias' : 'Quote a path that holds a space'}.`
        : ''
    throw invalid(node, `${node.name} takes one argument.${hint}`)
  }
  return checked(vhostFieldsSchema.shape[field], node.args[0], node)
}
