import { isLocation } from '../../server/directives/sections/syntax.ts'
import {
  directiveAt,
  isNamed,
  walkDirectives,
  type Directive,
} from '../../server/model/directive.ts'

export type Tree = Directive[]
/** Indexes into a tree. The empty path is the top level. */
export type Path = readonly number[]

export interface Located {
  directive: Directive
  path: Path
}

export function directive(name: string, ...args: string[]): Directive {
  return { name, args }
}

export function childrenAt(tree: Tree, parent: Path): Tree {
  return parent.reduce((level, index) => level[index]?.children ?? [], tree)
}

/** The sections that hold this place, outermost first, the one at `parent` included. */
export function sectionsAround(tree: Tree, parent: Path): Directive[] {
  return parent.flatMap((_, depth) => directiveAt(tree, parent.slice(0, depth + 1)) ?? [])
}

export function isInLocation(tree: Tree, parent: Path): boolean {
  return sectionsAround(tree, parent).some(isLocation)
}

/** Edits one level. A section that the edit leaves empty goes too, unless it has a comment. */
export function editChildren(tree: Tree, parent: Path, edit: (children: Tree) => Tree): Tree {
  const [index, ...rest] = parent
  if (index === undefined) return edit(tree)
  const section = tree[index]
  if (!section?.children) return tree
  const children = editChildren(section.children, rest, edit)
  if (children.length === 0 && section.comment === undefined) return tree.toSpliced(index, 1)
  return tree.with(index, { ...section, children })
}

/** Puts these directives in the place of one. With none, it removes it. */
export function replaceAt(tree: Tree, path: Path, ...replacements: Directive[]): Tree {
  const index = path.at(-1)
  if (index === undefined) return tree
  return editChildren(tree, path.slice(0, -1), (level) =>
    level.toSpliced(index, 1, ...replacements),
  )
}

export function swap(level: Tree, a: number, b: number): Tree {
  const [first, second] = [level[a], level[b]]
  return first && second ? level.with(a, second).with(b, first) : level
}

/** The directives with one of these names, at any depth. */
export function locate(tree: Tree, names: readonly string[]): Located[] {
  return [...walkDirectives(tree)].filter(({ directive }) => isNamed(directive, ...names))
}

/** The levels that hold a directive with one of these names. */
export function levelsWith(tree: Tree, names: readonly string[]): Path[] {
  const parents = locate(tree, names).map(({ path }) => path.slice(0, -1))
  return [...new Map(parents.map((parent) => [parent.join('.'), parent])).values()]
}

/** Adds a directive after the last of its family, or else at the end. */
export function addAfter(level: Tree, family: readonly string[], added: Directive): Tree {
  const last = level.findLastIndex((other) => isNamed(other, ...family))
  return level.toSpliced(last < 0 ? level.length : last + 1, 0, added)
}

/** The arguments that count, for a directive whose last use wins. */
export function settingOf(level: Tree, name: string): string[] | undefined {
  return level.findLast((other) => isNamed(other, name))?.args
}

/** Changes that use in place, or adds one. With null, it removes every use. */
export function withSetting(level: Tree, name: string, args: string[] | null): Tree {
  if (args === null) return level.filter((other) => !isNamed(other, name))
  const at = level.findLastIndex((other) => isNamed(other, name))
  const current = level[at]
  return current ? level.with(at, { ...current, args }) : [...level, { name, args }]
}

export function isOn(level: Tree, name: string): boolean {
  return settingOf(level, name)?.[0]?.toLowerCase() === 'on'
}

export function withArgument(directive: Directive, index: number, value: string): Directive {
  const args = Array.from({ length: Math.max(directive.args.length, index + 1) }, (_, at) =>
    at === index ? value : (directive.args[at] ?? ''),
  )
  return { ...directive, args }
}
