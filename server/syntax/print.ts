import { COMMENT, type Directive } from '../model/directive.ts'
import { CODE_LINE, holdsCode } from './code-section.ts'
import { quoteArguments } from './quote.ts'

/** Starts the comment lines that Hostyard writes for itself. No printed comment starts so. */
export const MARKER = '#hostyard:'

export const INDENT = '    '

/** Canonical text, with a line feed after every line. */
export function printDirectives(directives: readonly Directive[], depth = 0): string {
  return printLines(directives, depth)
    .map((line) => `${line}\n`)
    .join('')
}

/** Told the path of each directive, and the index of its line. */
type LineObserver = (path: number[], index: number) => void

export function printLines(
  directives: readonly Directive[],
  depth = 0,
  observe?: LineObserver,
): string[] {
  const lines: string[] = []
  const print = (nodes: readonly Directive[], indent: string, parent: number[], code: boolean) => {
    for (const [index, node] of nodes.entries()) {
      const path = observe ? [...parent, index] : parent
      for (const line of commentLines(node.comment)) lines.push(indent + line)
      if (node.name === COMMENT) continue
      observe?.(path, lines.length)
      if (!node.children) {
        lines.push(indent + ((code && codeLine(node)) || directiveLine(node.name, node.args)))
        continue
      }
      // A name that starts with a slash would close a section instead of opening one.
      const name = node.name.replace(/^\//, '_/')
      lines.push(`${indent}<${directiveLine(name, node.args)}>`)
      print(node.children, indent + INDENT, path, holdsCode(name))
      lines.push(`${indent}</${name}>`)
    }
  }
  print(directives, INDENT.repeat(depth), [], false)
  return lines
}

export function directiveLine(name: string, args: readonly string[]): string {
  return [name, ...quoteArguments(name, args)].join(' ')
}

export function commentLines(comment: string | undefined): string[] {
  if (comment === undefined) return []
  return comment.split('\n').map((text) => {
    const line = `#${text.trimEnd()}`
    const unmarked = line.startsWith(MARKER) ? `# ${line.slice(1)}` : line
    // A final backslash would swallow the next line.
    return unmarked.endsWith('\\') ? `${unmarked} #` : unmarked
  })
}

function codeLine({ name, args }: Directive): string | null {
  const text = args.join(' ').trim()
  return name === CODE_LINE && !/^[<#]|\\$/.test(text) ? text : null
}
