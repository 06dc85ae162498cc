import type { Draft } from '../model/draft.ts'
import type { Edit } from '../model/edit.ts'
import type { Finding } from '../model/finding.ts'
import { newId } from '../model/id.ts'
import { deltaOf } from '../store/delta.ts'
import { deleteDraft, findDraft, listDrafts, saveDraft, type StoredDraft } from '../store/drafts.ts'
import { refuseEditsOutsideFolders } from './confinement/confine.ts'
import { conflictsOf } from './conflicts.ts'
import type { Changes } from './changes.ts'
import { changeForEdits } from './edits.ts'
import { creditOf, isConfined, type Caller } from '../model/caller.ts'
import { rebased } from './rebase.ts'
import { notFound } from '../model/refusal.ts'
import { refuseInvalid } from './validate.ts'
import { proposeEdits, write, type WriteOptions } from './write.ts'

type DraftFields = Pick<Draft, 'name' | 'edits'>

export async function allDrafts(changes: Changes): Promise<Draft[]> {
  const drafts = await listDrafts(changes.database)
  return Promise.all(drafts.map((draft) => withConflicts(changes, draft)))
}

export async function getDraft(changes: Changes, id: string): Promise<Draft> {
  const draft = await findDraft(changes.database, id)
  if (!draft) throw notFound(`draft with the id ${id}`)
  return withConflicts(changes, draft)
}

export function createDraft(changes: Changes, caller: Caller, fields: Partial<DraftFields>) {
  return changes.inTurn(() =>
    keep(changes, caller, { id: newId(), ...creditOf(caller), name: '', edits: [], ...fields }),
  )
}

export function changeDraft(
  changes: Changes,
  caller: Caller,
  id: string,
  change: (draft: Draft) => Partial<DraftFields> | Promise<Partial<DraftFields>>,
): Promise<Draft> {
  return changes.inTurn(async () => {
    const draft = await getDraft(changes, id)
    return keep(changes, caller, { ...draft, ...(await change(draft)) })
  })
}

/** Joins the edits with the changes made since. An edit of a deleted vhost stays a conflict. */
export function rebaseDraft(changes: Changes, caller: Caller, id: string): Promise<Draft> {
  return changeDraft(changes, caller, id, async ({ edits }) => ({
    edits: await Promise.all(edits.map((edit) => rebased(changes, edit))),
  }))
}

export function applyDraft(changes: Changes, options: WriteOptions, id: string) {
  return write(changes, options, async () => {
    const { name, edits } = await getDraft(changes, id)
    return { ...(await proposeEdits(changes, edits)), message: name, draftId: id }
  })
}

export function discardDraft(changes: Changes, id: string): Promise<void> {
  return changes.inTurn(async () => {
    await getDraft(changes, id)
    await deleteDraft(changes.database, id)
    changes.announcer.announce('drafts')
  })
}

/** A fix replaces whole fields, so one that is taken late must conflict with what came between. */
export function withBase(finding: Finding, revision: number): Finding {
  const { fix } = finding
  if (!fix) return finding
  return { ...finding, fix: { ...fix, edits: fix.edits.map((edit) => basedOn(edit, revision)) } }
}

async function keep(
  changes: Changes,
  caller: Caller,
  draft: Omit<StoredDraft, 'updatedAt'>,
): Promise<Draft> {
  if (isConfined(caller)) refuseEditsOutsideFolders(changes, draft.edits)
  const { stored } = changes
  const edits = draft.edits.map((edit) => stamped(edit, stored.revision))
  const conflicts = await conflictsOf(changes, edits)
  // Edits in conflict may not apply at all, and must be kept all the same.
  if (conflicts.length === 0) refuseInvalid(deltaOf(stored.table, changeForEdits(stored, edits)))
  const saved = await saveDraft(changes.database, { ...draft, edits })
  changes.announcer.announce('drafts')
  return { ...saved, conflicts }
}

/** Fixes what an edit leaves open, so that it means the same whenever the draft is applied. */
function stamped(edit: Edit, revision: number): Edit {
  return edit.kind === 'create' ? { ...edit, id: edit.id ?? newId() } : basedOn(edit, revision)
}

/** Gives an edit that can go stale this base revision, unless it has one. */
function basedOn(edit: Edit, revision: number): Edit {
  const based = edit.kind === 'update' || edit.kind === 'delete' || edit.kind === 'main'
  return based ? { ...edit, baseRevision: edit.baseRevision ?? revision } : edit
}

async function withConflicts(changes: Changes, draft: StoredDraft): Promise<Draft> {
  return { ...draft, conflicts: await conflictsOf(changes, draft.edits) }
}
