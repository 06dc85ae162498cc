import type { Directive } from '../model/directive.ts'
import type { Definition } from './definition.ts'
import { families } from './families.ts'
import type { DirectiveInfo } from './info.ts'

/** Shorter names are too close to others, as `If` is to `Is`. */
const SHORTEST = 4

/** Whether one letter is missing, added or wrong, or two neighbours have changed places. */
function isOneTypoFrom(typed: string, name: string): boolean {
  if (name.length < SHORTEST || Math.abs(typed.length - name.length) > 1) return false
  let same = 0
  while (same < name.length && typed[same] === name[same]) same++
  const [a, b] = [typed.slice(same), name.slice(same)]
  const isSwap = a.slice(0, 2) === b.charAt(1) + b.charAt(0) && a.slice(2) === b.slice(2)
  return isSwap || a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1)
}

export { hasModule } from './modules.ts'

const entries = new Map(
  families.flatMap(({ module, directives }) =>
    directives.map((definition) => {
      const { name, contexts, syntax, help, section = false, support = 'supported' } = definition
      const info: DirectiveInfo = { name, module, section, contexts, syntax, help, support }
      return [name.toLowerCase(), { definition, info }] as const
    }),
  ),
)

export const directiveCatalog: DirectiveInfo[] = [...entries.values()]
  .map(({ info }) => info)
  .sort((a, b) => a.name.localeCompare(b.name, 'en'))

export function findDirective(name: string): DirectiveInfo | undefined {
  return entries.get(name.toLowerCase())?.info
}

export function findDefinition(name: string): Definition | undefined {
  return entries.get(name.toLowerCase())?.definition
}

/** The Apache modules, besides the core, that this one use of a directive needs. */
export function modulesFor({ name, args }: Directive): string[] {
  const entry = entries.get(name.toLowerCase())
  if (!entry) return []
  const modules = [entry.info.module, ...(entry.definition.needs?.(args) ?? [])]
  return modules.filter((module) => module !== 'core')
}

/** The directive that an unknown name is most likely a slip for. */
export function likelyMeant(name: string): Definition | undefined {
  const typed = name.toLowerCase()
  for (const [known, { definition }] of entries) if (isOneTypoFrom(typed, known)) return definition
  return undefined
}
