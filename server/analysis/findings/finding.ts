import type { Placed } from '../../directives/read.ts'
import type { MainServer, Vhost, VhostFields } from '../../model/config.ts'
import type { Directive } from '../../model/directive.ts'
import type { Edit } from '../../model/edit.ts'
import type { Finding, Fix } from '../../model/finding.ts'
import { vhostLabel } from '../../model/label.ts'
import { withLineEdits, wordsOf, type LineEdit } from '../../model/line-edit.ts'
import type { PreviewRequest } from '../../model/preview.ts'
import { RoutingTable } from '../../routing/table.ts'
import { sizeOf } from '../budget.ts'
import { addressParts } from '../reach/endpoints.ts'
import type { RequestFinder } from '../reach/request-finder.ts'
import { encodePath } from '../url.ts'

/** A finding before its place in a text is known. */
export type Found = Omit<Finding, 'line' | 'file'>

/** What a check looks at: a vhost, or with a null `vhost` the main server. */
export interface Subject {
  finder: RequestFinder
  vhost: Vhost | null
  server: MainServer
  vhostId: string | null
  label: string
}

export type Check = (subject: Subject) => Found[] | Promise<Found[]>

export function subjectOf(finder: RequestFinder, vhost: Vhost | null): Subject {
  const server = vhost ?? finder.table.main
  return { finder, vhost, server, vhostId: vhost?.id ?? null, label: vhostLabel(vhost) }
}

/** A request for a path of the subject, if any request reaches it. */
export function exampleRequest(
  { finder, vhost, vhostId }: Subject,
  path: string,
): Pick<Found, 'request'> {
  const request = finder.once(`request to ${vhostId ?? ''}`, () => finder.requestTo(vhost))
  return request ? { request: { ...request, target: encodePath(path) } } : {}
}

export function update({ id }: Vhost, patch: Partial<VhostFields>): Edit {
  return { kind: 'update', id, patch }
}

/** A fix that gives a vhost or the main server another tree of directives. */
export function directivesFix(
  vhost: Vhost | null,
  label: string,
  directives: MainServer['directives'],
): Fix {
  const patch = { directives }
  return { label, edits: [vhost ? update(vhost, patch) : { kind: 'main', patch }] }
}

/** Each of a list's lines may have a finding, so past this length no such fix holds the whole list. */
export const SHORT_LIST = 40

export function insertBefore({ directive, path }: Placed, ...insert: Directive[]): LineEdit {
  return { path, expect: wordsOf(directive), insert, remove: false }
}

export function replaceLine(placed: Placed, ...insert: Directive[]): LineEdit {
  return { ...insertBefore(placed, ...insert), remove: true }
}

/** A fix that changes a few lines of a vhost or the main server. */
export function linesFix({ vhost, server }: Subject, label: string, ...lines: LineEdit[]): Fix {
  const whole = sizeOf(server.directives) <= SHORT_LIST && withLineEdits(server.directives, lines)
  if (whole) return directivesFix(vhost, label, whole)
  const subject = vhost ? ({ kind: 'update', id: vhost.id } as const) : ({ kind: 'main' } as const)
  return { label, edits: [{ ...subject, patch: {}, lines }] }
}

export function moveUpFix(vhost: Vhost, conflicting: Vhost): Fix {
  return {
    label: `Move this vhost in front of ${vhostLabel(conflicting)}`,
    edits: [{ kind: 'move', id: vhost.id, before: conflicting.id }],
  }
}

/**
 * A table in which one vhost, or with null the main server, gets every request, and a request for
 * it. It lets the engine say what a server does even where nothing reaches it yet.
 */
export function isolated(
  main: MainServer,
  vhost: Vhost | null,
): { table: RoutingTable; request: PreviewRequest } {
  const address = addressParts(vhost?.addresses[0] ?? '*:*')
  const port = address.port === '*' ? 80 : address.port
  const listeners = [{ address: `*:${port}` }]
  return {
    table: RoutingTable.from({ listeners, main, vhosts: vhost ? [vhost] : [] }),
    request: {
      ip: address.ip === '*' ? '127.0.0.1' : address.ip,
      port,
      host: 'localhost',
      target: '/',
    },
  }
}
