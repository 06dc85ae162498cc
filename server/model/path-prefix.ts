import type { Directive } from './directive.ts'

/** Marks the lines that the ServerPath helper writes into a site. */
export const PREFIX_COMMENT = 'Takes the ServerPath off.'
export const KEPT_PREFIX_COMMENT = 'Leaves the ServerPath on where a Host is sent.'

export function withoutPrefixRules(directives: Directive[]): Directive[] {
  const marks = [PREFIX_COMMENT, KEPT_PREFIX_COMMENT]
  return directives.filter(({ comment = '' }) => !marks.includes(comment.trim()))
}

/** The pattern for the prefix that those lines take off, such as `/a\.test`. */
export function prefixPatternOf(directives: readonly Directive[]): string | undefined {
  const condition = directives.find(
    ({ comment, args }) => comment?.trim() === PREFIX_COMMENT && args[0] === '%{REQUEST_URI}',
  )
  return /^\^(.+)\(\/\|\$\)$/.exec(condition?.args[1] ?? '')?.[1]
}
