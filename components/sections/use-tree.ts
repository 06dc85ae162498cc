import { useEditor } from '../editor/editor-context.ts'
import { withCompanions } from '../tree/companions.ts'
import { replaceAt, type Path, type Tree } from '../tree/paths.ts'

/** The tree of directives that every form is a view of. */
export function useTree() {
  const { fields, set } = useEditor()
  const tree = fields.directives
  const setTree = (next: Tree) =>
    set({ directives: withCompanions(tree, next, fields.documentRoot !== null) })
  const replace = (path: Path, ...replacements: Tree) =>
    setTree(replaceAt(tree, path, ...replacements))
  return { tree, setTree, replace }
}
