import type { Directive } from '../../server/model/directive.ts'
import { parseDirectives } from '../../server/syntax/parse.ts'
import { printDirectives } from '../../server/syntax/print.ts'

/** Directives from one line of text, with ` | ` between the lines. */
export function treeOf(text: string): Directive[] {
  return parseDirectives(text.replaceAll(' | ', '\n'))
}

export function textOf(tree: Directive[]): string {
  return printDirectives(tree).trim().replace(/\n\s*/g, ' | ')
}
