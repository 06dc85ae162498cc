import { COMMENT, type Directive } from '../model/directive.ts'
import { errorAt, nestLines, type Block } from './blocks.ts'
import { CODE_LINE, holdsCode } from './code-section.ts'
import { excerpt } from './config-error.ts'
import { readLines, type Line } from './lines.ts'
import { splitArguments } from './words.ts'

export interface ParsedDirective extends Directive {
  line: number
  children?: ParsedDirective[]
}

const CONTROL = /[^\P{Cc}\t]|[\u2028\u2029]/u
const CONTROLS = new RegExp(CONTROL, 'gu')

/** Reads directives as they stand: it follows no include and replaces no variable. */
export function parseDirectives(text: string): ParsedDirective[] {
  return parseBlocks(nestLines(readLines(text)), false)
}

function parseBlocks(blocks: readonly Block[], code: boolean): ParsedDirective[] {
  const nodes: ParsedDirective[] = []
  for (const { head, section } of blocks) {
    const { line } = head
    if (head.text.startsWith('#')) {
      nodes.push({ name: COMMENT, args: [], comment: commentText(head.text), line })
    } else if (section) {
      const opening = parseLine(head)
      nodes.push({ ...opening, children: parseBlocks(section.body, holdsCode(opening.name)), line })
    } else nodes.push({ ...(code ? parseCodeLine(head) : parseLine(head)), line })
  }
  return attachComments(nodes)
}

/** Reads one directive, or the opening line of a section. */
export function parseLine(line: Line): Omit<Directive, 'children'> {
  const { text } = line
  const isSection = text.startsWith('<')
  // Apache ends a section's arguments at the last ">", and ignores whatever follows it.
  const end = isSection ? text.lastIndexOf('>') : text.length
  const inner = text.slice(isSection ? 1 : 0, end)
  const space = inner.search(/[ \t\v\f\r]/)
  const name = space < 0 ? inner : inner.slice(0, space)
  if (!/^[^\s\p{Cc}<>"'#\\]+$/u.test(name)) {
    checkPrintable(name, line)
    if (/\s/.test(name)) {
      throw errorAt(line, 'The line holds a no-break or other Unicode space. Type a plain one.')
    }
    throw errorAt(line, `"${excerpt(text)}" doesn't start with the name of a directive.`)
  }
  const args =
    space < 0 ? [] : splitArguments(name, inner.slice(space).replace(/^[ \t\v\f\r]+/, ''))
  for (const arg of args) checkPrintable(arg, line)
  const after = text.slice(end + 1).trim()
  return after ? { name, args, comment: commentText(after) } : { name, args }
}

export function parseCodeLine(line: Line): Omit<Directive, 'children'> {
  checkPrintable(line.text, line)
  return { name: CODE_LINE, args: [line.text] }
}

function checkPrintable(text: string, line: Line): void {
  const code = CONTROL.exec(text)?.[0].charCodeAt(0)
  if (code === undefined) return
  const name = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`
  throw errorAt(line, `The line holds a control character (${name}). Remove it.`)
}

/** A comment line without its `#`. */
export function commentText(text: string): string {
  return text.replace(/^#/, '').replace(CONTROLS, ' ').trimEnd()
}

/** Moves each run of comments onto the directive below it. A last run becomes one node. */
export function attachComments<D extends Directive>(nodes: readonly D[]): D[] {
  const result: D[] = []
  let first: D | undefined
  let comments: string[] = []
  for (const node of nodes) {
    if (node.comment !== undefined) comments.push(node.comment)
    if (node.name === COMMENT) {
      first ??= node
      continue
    }
    result.push(first ? { ...node, comment: comments.join('\n') } : node)
    first = undefined
    comments = []
  }
  if (first) result.push({ ...first, comment: comments.join('\n') })
  return result
}
