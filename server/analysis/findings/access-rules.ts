import { isNamed, type Directive } from '../../model/directive.ts'
import { activeDirectives } from '../../directives/read.ts'
import { replaceAt, section } from '../rules/tree.ts'

export const ACCESS_RULES = [
  'Require',
  'RequireAll',
  'RequireAny',
  'RequireNone',
  'Order',
  'Allow',
  'Deny',
  'Satisfy',
]

export function lastSection(directives: Directive[], [name, argument]: [string, string]) {
  return activeDirectives(directives).findLast(
    ({ directive }) =>
      isNamed(directive, name) && directive.args[0]?.replace(/(.)\/$/, '$1') === argument,
  )
}

/** A tree in which the last such section, or a new one, has `added` in place of the `dropped` names. */
export function withSection(
  directives: Directive[],
  [name, argument]: [string, string],
  dropped: string[],
  added: Directive[],
): Directive[] {
  const existing = lastSection(directives, [name, argument])
  if (!existing) return [...directives, section(name, argument, ...added)]
  return replaceAt(directives, existing.path, (old) => {
    const kept = (old.children ?? []).filter((child) => !isNamed(child, ...dropped))
    return [{ ...old, children: [...kept, ...added] }]
  })
}
