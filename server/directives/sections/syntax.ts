import { isNamed, type Directive } from '../../model/directive.ts'
import type { Place } from '../meaning.ts'

export function isGlob(text: string): boolean {
  return /[*?]|\[.*\]/.test(text)
}

/** A section's argument, and whether it is a pattern, as after `~` or in a `Match` section. */
export function sectionPath(args: readonly string[], match: boolean) {
  const tilde = !match && args[0] === '~'
  return { path: args[tilde ? 1 : 0] ?? '', regex: match || tilde }
}

export function readSection({ name, args }: Directive): { path: string; regex: boolean } {
  return sectionPath(args, /Match$/i.test(name))
}

export const isLocation = (section: Directive) => isNamed(section, 'Location', 'LocationMatch')

export function isInDirectory({ sections }: Place): boolean {
  return sections.some((section) => isNamed(section, 'Directory', 'DirectoryMatch'))
}
