import { useMemo } from 'react'
import type { VhostFields } from '../../server/model/config.ts'
import type { Edit } from '../../server/model/edit.ts'
import { addressesToListenOn } from '../../server/model/https-switch.ts'
import { useStatus } from '../api/queries.ts'
import { useOwnDraft } from '../draft/use-draft.ts'
import { useSessionState } from '../ui/use-session-state.ts'
import { isSame } from '../../server/model/merge.ts'
import { editsOf, holdsEdit, missingListeners, patchOf, withEdits } from './unsaved.ts'
import type { Subject, Unsaved } from './unsaved.ts'

export function useUnsaved(subject: Subject, storageKey: string) {
  const [kept, keep, discard] = useSessionState<Unsaved>(`editor ${storageKey}`)
  const draft = useOwnDraft()
  const listeners = useStatus().data?.listeners

  // The editor goes on from the draft's edits. Otherwise a second would overwrite the first.
  const drafted = useMemo(() => {
    const settled = draft?.conflicts.every(({ vhostId }) => vhostId !== subject.id)
    return draft && settled ? draft.edits.filter((edit) => patchOf(edit, subject)) : []
  }, [draft, subject])

  const untouched = useMemo((): Unsaved => {
    const fields = withEdits(subject.stored, drafted, subject)
    return { base: subject.stored, fields, extra: [], listen: false, typed: null }
  }, [subject, drafted])

  // An edit that was typed and taken back has nothing to hold against someone else's.
  const current = (state: Unsaved | null) =>
    state && (holdsEdit(state) || isSame(state.base, subject.stored)) ? state : untouched
  const unsaved = current(kept)
  const missing = useMemo(
    () =>
      listeners ? missingListeners(addressesToListenOn(unsaved.fields, listeners), listeners) : [],
    [unsaved.fields, listeners],
  )
  const edits = useMemo(() => editsOf(subject, unsaved, missing), [subject, unsaved, missing])

  const update = (change: (current: Unsaved) => Partial<Unsaved>) =>
    keep((state) => ({ ...current(state), ...change(current(state)) }))

  return {
    ...unsaved,
    subject,
    edits,
    missing,
    drafted: drafted.length > 0,
    dirty:
      !isSame(unsaved.fields, untouched.fields) ||
      edits.length > 1 ||
      unsaved.typed?.read === false,
    /** Whether someone else has changed the subject since this edit began. */
    outdated:
      subject.kind !== 'new' &&
      !isSame(unsaved.base, subject.stored) &&
      !isSame(unsaved.fields, subject.stored),
    update,
    discard,
    set: (patch: Partial<VhostFields>) =>
      update(({ fields }) => ({ fields: { ...fields, ...patch }, typed: null })),
    takeEdits: (taken: Edit[]) =>
      update(({ fields, extra }) => ({
        fields: withEdits(fields, taken, subject),
        extra: [...extra, ...taken.filter((edit) => !patchOf(edit, subject))],
        typed: null,
      })),
  }
}
