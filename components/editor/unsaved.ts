import type { VhostFields } from '../../server/model/config.ts'
import type { Edit } from '../../server/model/edit.ts'
import { withLineEdits } from '../../server/model/line-edit.ts'
import { changedFields, fieldsUnder, isSame } from '../../server/model/same.ts'

/** What is being edited. The main server is edited as a vhost whose other fields never change. */
export type Subject = { stored: VhostFields } & (
  | { kind: 'site'; id: string; revision: number }
  | { kind: 'main'; id: null; revision: number }
  | { kind: 'new'; id: string }
)

/** An edit in progress. */
export interface Unsaved {
  /** The fields when the edit began, with the draft's edits of them. */
  base: VhostFields
  /** The subject's revision then. */
  revision: number
  fields: VhostFields
  /** Edits of other things that go with this one, such as a fix that moves the site. */
  extra: Edit[]
  /** Whether to add the listeners that the site's addresses lack. */
  listen: boolean
  /** The text view's text, once it has been typed in. `read` says that `fields` follow it. */
  typed: { text: string; read: boolean } | null
}

export function holdsEdit({ base, fields, extra, typed }: Unsaved): boolean {
  return !isSame(base, fields) || extra.length > 0 || typed?.read === false
}

/** The fields that an edit sets on the subject, or null if it is about something else. */
export function patchOf(edit: Edit, { id }: Subject): Partial<VhostFields> | null {
  if (edit.kind === 'main' && id === null) return edit.patch
  return edit.kind === 'update' && edit.id === id ? edit.patch : null
}

export function withEdits(fields: VhostFields, edits: Edit[], subject: Subject): VhostFields {
  return edits.reduce((all, edit) => {
    const patch = patchOf(edit, subject)
    const next = { ...all, ...patch }
    if (!patch || !('lines' in edit) || !edit.lines) return next
    return { ...next, directives: withLineEdits(next.directives, edit.lines) ?? next.directives }
  }, fields)
}

/** The subject's own edit comes first. It names its base, so that it changes only the lines typed. */
export function editsOf(subject: Subject, unsaved: Unsaved, missing: string[]): Edit[] {
  const { base, fields, extra, listen } = unsaved
  const patch = changedFields(base, fields)
  const listeners = (listen ? missing : []).map((address): Edit => ({
    kind: 'add-listener',
    listener: { address },
  }))
  const others = [...listeners, ...extra]
  if (subject.kind === 'new') return [{ kind: 'create', id: subject.id, vhost: fields }, ...others]
  if (Object.keys(patch).length === 0) return others
  const lines = { patch, base: fieldsUnder(patch, base) }
  if (subject.kind === 'main') return [{ kind: 'main', ...lines }, ...others]
  return [{ kind: 'update', id: subject.id, ...lines }, ...others]
}
