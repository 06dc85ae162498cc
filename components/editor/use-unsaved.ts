import { useMemo } from 'react'
import { missingListeners } from '../../server/model/address.ts'
import type { VhostFields } from '../../server/model/config.ts'
import { isPatching, type Edit } from '../../server/model/edit.ts'
import { addressesToListenOn } from '../../server/model/https-switch.ts'
import { useStatus } from '../api/queries.ts'
import { useOwnDraft } from '../draft/use-draft.ts'
import { useSessionState } from '../ui/use-session-state.ts'
import { isSame } from '../../server/model/same.ts'
import { editsOf, holdsEdit, patchOf, withEdits } from './unsaved.ts'
import type { Subject, Unsaved } from './unsaved.ts'

export function useUnsaved(subject: Subject, storageKey: string) {
  const [kept, keep, discard] = useSessionState<Unsaved>(`editor ${storageKey}`)
  const draft = useOwnDraft()
  const listeners = useStatus().data?.listeners

  const revision = subject.kind === 'new' ? 0 : subject.revision

  // The editor goes on from the draft's edits, unless they were made on an older version.
  const { drafted, draftInConflict } = useMemo(() => {
    const edits = draft?.edits.filter((edit) => patchOf(edit, subject)) ?? []
    const draftInConflict =
      edits.some((edit) => isPatching(edit) && (edit.baseRevision ?? revision) < revision) ||
      Boolean(draft?.conflicts.some(({ edit }) => edits.some((one) => one === draft.edits[edit])))
    const isUsed = draft && edits.length > 0 && !draftInConflict
    return { drafted: isUsed ? { id: draft.id, edits } : undefined, draftInConflict }
  }, [draft, subject, revision])

  const start = useMemo((): Unsaved => {
    const fields = withEdits(subject.stored, drafted?.edits ?? [], subject)
    return { base: fields, revision, fields, extra: [], listen: false, typed: null }
  }, [subject, drafted, revision])

  // An edit that was typed and taken back has nothing to hold against someone else's.
  const current = (state: Unsaved | null) =>
    state && (holdsEdit(state) || isSame(state.base, start.base)) ? state : start
  const unsaved = current(kept)
  const missing = useMemo(
    () =>
      listeners ? missingListeners(addressesToListenOn(unsaved.fields, listeners), listeners) : [],
    [unsaved.fields, listeners],
  )
  const ownEdits = useMemo(() => editsOf(subject, unsaved, missing), [subject, unsaved, missing])
  const edits = useMemo(() => [...(drafted?.edits ?? []), ...ownEdits], [drafted, ownEdits])

  const update = (change: (current: Unsaved) => Partial<Unsaved>) =>
    keep((state) => ({ ...current(state), ...change(current(state)) }))

  return {
    ...unsaved,
    subject,
    /** What an edit that began now would begin from. */
    start,
    ownEdits,
    /** The draft's edits of the subject, and then its own. */
    edits,
    missing,
    drafted,
    draftInConflict,
    dirty: holdsEdit(unsaved) || (unsaved.listen && missing.length > 0),
    /** Whether the subject has changed since this edit began, live or in the draft. */
    outdated: subject.kind !== 'new' && !isSame(unsaved.base, start.base),
    liveChanged: unsaved.revision !== revision,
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
