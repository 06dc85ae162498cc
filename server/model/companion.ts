import type { Directive } from './directive.ts'

/** The comments that mark a line which a form writes beside a rule, to make that rule work. */
export const COMPANION = {
  path: 'Keeps a path of this site from the app.',
  header: 'Reaches the same header where an app or a script sends it.',
}

export function isCompanion({ comment = '' }: Directive): boolean {
  return Object.values(COMPANION).includes(comment.trim())
}
