import type { MainServer, Vhost, VhostFields } from '../../model/config.ts'
import type { Edit } from '../../model/edit.ts'
import type { Finding, Fix } from '../../model/finding.ts'
import { vhostLabel } from '../../model/label.ts'
import { encodePath } from '../probes/encode-path.ts'
import type { Survey } from '../reach/survey.ts'

/** A finding before its place in a text is known. */
export type Found = Omit<Finding, 'line' | 'file'>

/** What a check looks at: a vhost, or with a null `vhost` the main server. */
export interface Subject {
  survey: Survey
  vhost: Vhost | null
  server: MainServer
  vhostId: string | null
  label: string
}

export type Check = (subject: Subject) => Found[] | Promise<Found[]>

export function subjectOf(survey: Survey, vhost: Vhost | null): Subject {
  const server = vhost ?? survey.table.main
  return { survey, vhost, server, vhostId: vhost?.id ?? null, label: vhostLabel(vhost) }
}

/** A request for a path of the subject, if any request reaches it. */
export function showing({ survey, vhost }: Subject, path: string): Pick<Found, 'request'> {
  const request = survey.requestTo(vhost)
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

export function moveUpFix(vhost: Vhost, rival: Vhost): Fix {
  return {
    label: `Move this vhost in front of ${vhostLabel(rival)}`,
    edits: [{ kind: 'move', id: vhost.id, before: rival.id }],
  }
}
