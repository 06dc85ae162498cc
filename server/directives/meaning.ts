import type { Directive } from '../model/directive.ts'

// What a family's `syntax.ts` can say of a directive from its text alone. Those files, this one and
// `read.ts` are also bundled into the dashboard, so they import nothing of Node's.

/** What a rule answers with. `target` is a folder, a file, a URL or a status. */
export interface Serves {
  kind: 'folder' | 'page' | 'redirect' | 'upstream' | 'refusal'
  target: string
}

/** A directive that maps URL paths to something. */
export interface Rule {
  family: 'alias' | 'redirect' | 'proxy' | 'rewrite'
  /** A prefix or, with `isPattern`, a pattern. Null where its `<Location>` gives the path. */
  path: string | null
  isPattern: boolean
  /** As written. Empty for a `Redirect` that only gives a status. */
  target: string
  /** Null where it leaves the answer to later rules. */
  serves: Serves | null
}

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
  documentRoot: string | null
  /** Makes a path absolute against `ServerRoot`. */
  resolvePath(path: string): string
  exists(path: string): boolean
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
