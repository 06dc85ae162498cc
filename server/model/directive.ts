/** The name of a node that holds only a comment, such as the last lines of a section. */
export const COMMENT = '#'

/** A directive, or with `children` a section. The name has no angle brackets. */
export interface Directive {
  name: string
  /** Values as Apache reads them, with quotes and escapes removed. */
  args: string[]
  children?: Directive[]
  /** The comment lines that stand above it. */
  comment?: string
}

/** Directive names ignore letter case. */
export function isNamed(directive: Directive, ...names: string[]): boolean {
  const name = directive.name.toLowerCase()
  return names.some((other) => other.toLowerCase() === name)
}

/** Every directive of a tree, depth first, with the indexes that lead to it. */
export function* walkDirectives(
  directives: readonly Directive[],
  parent: number[] = [],
): Generator<{ directive: Directive; path: number[] }> {
  for (const [index, directive] of directives.entries()) {
    const path = [...parent, index]
    yield { directive, path }
    if (directive.children) yield* walkDirectives(directive.children, path)
  }
}

export function directiveAt(
  directives: readonly Directive[],
  path: readonly number[],
): Directive | undefined {
  const [index = -1, ...rest] = path
  const directive = directives[index]
  return rest.length === 0 ? directive : directiveAt(directive?.children ?? [], rest)
}

/** A copy of a tree in which the directive at `path` gives way to those that `replace` returns. */
export function replaceAt(
  directives: readonly Directive[],
  path: number[],
  replace: (directive: Directive) => Directive[],
): Directive[] {
  const [at, ...rest] = path
  return directives.flatMap((directive, index) => {
    if (index !== at) return [directive]
    if (rest.length === 0) return replace(directive)
    return [{ ...directive, children: replaceAt(directive.children ?? [], rest, replace) }]
  })
}
