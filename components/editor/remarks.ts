import type { Finding, Fix } from '../../server/model/finding.ts'
import type { Problem } from '../../server/model/problem.ts'
import { directiveAt, type Path, type Tree } from '../tree/paths.ts'

/** A field by name, or else a directive by path. */
export interface Place {
  field?: string
  path?: Path
}

/** A finding, or a fault that would refuse the write. */
export interface Remark extends Pick<Finding, 'severity' | 'message'> {
  /** Null where it concerns something other than what is being edited. */
  place: Place | null
  code: Finding['code'] | 'invalid'
  fix?: Fix
}

/** Reads a path into the request, such as `edits.0.patch.directives.2.children.0.args.1`. */
function placeOf(dotted = ''): Place | null {
  const [, field, rest = ''] = /^edits\.0\.(?:patch|vhost)\.(\w+)(.*)$/.exec(dotted) ?? []
  if (!field) return null
  const indexes = rest.replace(/\.args.*/, '').match(/\d+/g) ?? []
  return field === 'directives' ? { path: indexes.map(Number) } : { field }
}

export function remarksOfProblem({ errors, detail }: Problem, id: string | null): Remark[] {
  return (errors?.length ? errors : [{ message: detail }]).map(({ field, source, message }) => ({
    severity: 'error',
    code: 'invalid',
    message,
    place: source?.vhostId === id ? source : placeOf(field),
  }))
}

export function remarkOfFinding(finding: Finding, id: string | null): Remark {
  const { source } = finding
  const here = source.vhostId === id && !source.htaccess && source.field !== 'listeners'
  return { ...finding, place: here && (source.field ?? source.path) ? source : null }
}

/** A row that was just added is incomplete, which needs no saying while it is being filled in. */
export function isPremature({ place, code }: Remark, tree: Tree): boolean {
  if (code !== 'invalid' || !place?.path || place.field) return false
  return directiveAt(tree, place.path)?.args.includes('') ?? false
}

export function anchorOf({ field, path }: Place): string {
  return field ?? path?.join('.') ?? ''
}
