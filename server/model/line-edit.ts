import { z } from 'zod'
import { directiveSchema } from './directive-schema.ts'
import { directiveAt, replaceAt, type Directive } from './directive.ts'

/** A change at one directive, which costs the same however long the list around it is. */
export const lineEditSchema = z.strictObject({
  /** The indexes that lead to the directive, after the line edits before this one. */
  path: z.array(z.number().int().min(0)).min(1),
  /** Its name and arguments. If another directive stands there, the edit is stale. */
  expect: z.array(z.string()),
  /** What is put in front of it. */
  insert: z.array(directiveSchema),
  remove: z.boolean(),
})
export type LineEdit = z.infer<typeof lineEditSchema>

export const wordsOf = ({ name, args }: Directive) => [name, ...args]

/** The tree after these edits, or null if one doesn't find the directive that it expects. */
export function withLineEdits(directives: Directive[], edits: LineEdit[]): Directive[] | null {
  let tree = directives
  for (const { path, expect, insert, remove } of edits) {
    const found = directiveAt(tree, path)
    if (!found || JSON.stringify(wordsOf(found)) !== JSON.stringify(expect)) return null
    tree = replaceAt(tree, path, () => (remove ? insert : [...insert, found]))
  }
  return tree
}
