import { isCompanion } from '../../server/model/companion.ts'
import { isNamed, type Directive } from '../../server/model/directive.ts'
import { editChildren, type Tree } from './paths.ts'

/** A part of a site that a section covers. */
export interface Scope {
  section: 'Location' | 'Directory' | 'Files' | 'Proxy'
  target: string
}

function isScope(other: Directive, { section, target }: Scope): boolean {
  return (
    isNamed(other, section) &&
    other.args.length === 1 &&
    other.args[0] === target &&
    !isCompanion(other)
  )
}

export function childrenOf(tree: Tree, scope: Scope): Tree {
  return tree.findLast((other) => isScope(other, scope))?.children ?? []
}

/** Edits the top-level section of a scope, and adds the section if there is none. */
export function editScope(tree: Tree, scope: Scope, edit: (children: Tree) => Tree): Tree {
  const existing = tree.findLastIndex((other) => isScope(other, scope))
  if (existing >= 0) return editChildren(tree, [existing], edit)
  const children = edit([])
  if (children.length === 0) return tree
  // The last <Location> that matches wins, so a wide one would undo a narrow one that it followed.
  const narrower = tree.findIndex(
    (other) => isNamed(other, scope.section) && other.args[0]?.startsWith(scope.target),
  )
  const section = { name: scope.section, args: [scope.target], children }
  return tree.toSpliced(narrower < 0 ? tree.length : narrower, 0, section)
}
