import type { MainServer } from '../../model/config.ts'
import type { Directive } from '../../model/directive.ts'
import type { Source } from '../../model/source.ts'
import { commentLines, directiveLine, INDENT, printLines } from '../../syntax/print.ts'
import { OFF, ONLY } from '../markers.ts'
import { respellTree } from '../spelling.ts'

type Field = NonNullable<Source['field']>

const UNKNOWN_TO_APACHE =
  /^( *)(?=(?:CacheSize|MaxConnections|ClientRateLimit) |LogLevel .*hostyard(?:\.c|_module)?:)/
/** Hostyard ignores these, and they would make Apache less safe. */
const UNSAFE_IN_APACHE = /^( *)(?=Cache(?:QuickHandler|StorePrivate|StoreNoStore) On$)/

const hideFromApache = (line: string) =>
  line.replace(UNKNOWN_TO_APACHE, `$1${ONLY}`).replace(UNSAFE_IN_APACHE, `$1${OFF}`)

export function placeKey({ field, path = [] }: Pick<Source, 'field' | 'path'>): string {
  if (field === undefined) return path.join('.')
  return field === 'listeners' ? `${field}.${path[0] ?? 0}` : field
}

/** The lines of one server, and on request the index of each field's and directive's line. */
export class Block {
  readonly lines: string[] = []

  constructor(readonly places?: Map<string, number>) {}

  add(lines: readonly string[], depth = 0): void {
    for (const line of lines) this.lines.push(INDENT.repeat(depth) + line)
  }

  /** Ends a paragraph, if one is open. */
  gap(): void {
    if (this.lines.at(-1)) this.lines.push('')
  }

  line(text: string, comment: string | undefined, depth: number, key: string): void {
    this.add([...commentLines(comment), text], depth)
    this.places?.set(key, this.lines.length - 1)
  }

  /** Prints a field as its directive, unless it is empty. */
  field(
    { comments }: MainServer,
    field: Exclude<Field, 'listeners'>,
    name: string,
    value: string | readonly string[] | null,
    depth: number,
    prefix = '',
  ): void {
    const args = typeof value === 'string' ? [value] : (value ?? [])
    if (args.length > 0)
      this.line(prefix + directiveLine(name, args), comments[field], depth, field)
  }

  /** `offset` is the index, in its server, of the first of these directives. */
  directives(directives: readonly Directive[], depth: number, offset = 0): void {
    const { places } = this
    const start = this.lines.length
    const observe = (path: number[], index: number) =>
      places?.set(placeKey({ path: path.with(0, (path[0] ?? 0) + offset) }), start + index)
    this.add(printLines(respellTree(directives), depth, places && observe).map(hideFromApache))
  }
}
