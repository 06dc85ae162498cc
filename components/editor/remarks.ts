import type { VhostFields } from '../../server/model/config.ts'
import { directiveAt } from '../../server/model/directive.ts'
import type { Finding, Fix } from '../../server/model/finding.ts'
import { parseHost, parseServerName, wildcardMatches } from '../../server/model/host-name.ts'
import type { Problem } from '../../server/model/problem.ts'
import { type Path, type Tree } from '../tree/paths.ts'

export type Names = Pick<VhostFields, 'serverName' | 'serverAliases'>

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

/** The field of these that takes a name from another site. */
function takerOf({ code, request }: Finding, { serverName, serverAliases }: Names): Place | null {
  const host = code === 'name-shadowed' && parseHost(request?.host ?? '')?.name
  if (!host) return null
  if (serverName && parseServerName(serverName).name === host) return { field: 'serverName' }
  const aliased = serverAliases.some((alias) => wildcardMatches(alias.toLowerCase(), host))
  return aliased ? { field: 'serverAliases' } : null
}

export function remarkOfFinding(finding: Finding, id: string | null, names: Names): Remark {
  const { source, severity, message, code, fix } = finding
  // Another site's fix speaks of that one as "this vhost", which would mislead here.
  if (source.vhostId !== id) return { severity, message, code, place: takerOf(finding, names) }
  const inForm = !source.htaccess && source.field !== 'listeners' && (source.field ?? source.path)
  return { severity, message, code, fix, place: inForm ? source : null }
}

/** A row that was just added is incomplete, which needs no saying while it is being filled in. */
export function isPremature({ place, code }: Remark, tree: Tree): boolean {
  if (code !== 'invalid' || !place?.path || place.field) return false
  return directiveAt(tree, place.path)?.args.includes('') ?? false
}

export function anchorOf({ field, path }: Place): string {
  return field ?? path?.join('.') ?? ''
}
