import { directiveAt } from '../../server/model/directive.ts'
import { MARKER } from '../../server/syntax/print.ts'
import { locate, type Tree } from '../tree/paths.ts'
import type { Place } from './remarks.ts'

const fieldDirectives: Partial<Record<string, string>> = {
  addresses: 'VirtualHost',
  serverAliases: 'ServerAlias',
}

/** The numbers of the lines that start with this directive, outside the export's marked blocks. */
function linesNamed(text: string, name: string): number[] {
  let marked = false
  return text.split('\n').flatMap((untrimmed, index) => {
    const line = untrimmed.trim()
    if (line.startsWith(`${MARKER}begin`)) marked = true
    if (line.startsWith(`${MARKER}end`)) marked = false
    const word = /^<?([^\s>]+)/.exec(line)?.[1]
    return !marked && word?.toLowerCase() === name.toLowerCase() ? index + 1 : []
  })
}

/** Finds a place in the text of a tree, however that text is spaced or spelled. */
export function lineOf(text: string, tree: Tree, { field, path = [] }: Place): number | null {
  if (field) return linesNamed(text, fieldDirectives[field] ?? field)[0] ?? null
  const target = directiveAt(tree, path)
  if (!target) return null
  const nth = locate(tree, [target.name]).findIndex((other) => other.path.join() === path.join())
  return linesNamed(text, target.name)[nth] ?? null
}
