import type { Directive } from '../../model/directive.ts'

/** What a directive reaches on the disk. */
export type Reach =
  | { kind: 'file' | 'socket'; path: string }
  /** Its reach can't be told from its text. `why` is a clause about the directive. */
  | { kind: 'unbounded'; why: string }

export const unbounded = (why: string): Reach => ({ kind: 'unbounded', why })

/** Where a directive stands. */
export interface Place {
  /** The sections around it, the outermost first. */
  sections: Directive[]
  serverRoot: string
  documentRoot: string | null
}

/** What starts a capture, a variable or an escape, in any kind of template. */
export const VARYING = /[$%\\]/

/** A template reaches whatever lies in the last folder that it writes out. */
export function reachOfTemplate(template: string): Reach[] {
  if (template.includes('..')) return [unbounded('has .. in its path')]
  if (!template.startsWith('/')) return [unbounded('has a path that starts with no folder')]
  const whole: Reach = { kind: 'file', path: template }
  const at = template.search(VARYING)
  if (at < 0) return [whole]
  return [{ kind: 'file', path: template.slice(0, template.lastIndexOf('/', at)) || '/' }, whole]
}
