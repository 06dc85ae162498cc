import type { Draft } from '../model/draft.ts'
import type { Edit } from '../model/edit.ts'
import type { Finding } from '../model/finding.ts'
import { newId } from '../model/id.ts'
import { deltaOf } from '../store/delta.ts'
import { deleteDraft, findDraft, listDrafts, saveDraft, type StoredDraft } from '../store/drafts.ts'
import { refuseEditsOutsideFolders } from './confinement/confine.ts'
import { conflictsOf } from './conflicts.ts'
import type { Control } from '../control/control.ts'
import { changeForEdits } from './edits.ts'
import { isConfined, type Caller } from '../model/caller.ts'
import { rebased } from './rebase.ts'
import { notFound } from '../model/refusal.ts'
import { refuseInvalid } from './validate.ts'
import { proposeEdits, write, type WriteOptions } from './write.ts'

type DraftFields = Pick<Draft, 'name' | 'edits'>

export async function allDrafts(control: Control): Promise<Draft[]> {
  const drafts = await listDrafts(control.database)
  return Promise.all(drafts.map((draft) => withConflicts(control, draft)))
}

export async function getDraft(control: Control, id: string): Promise<Draft> {
  const draft = await findDraft(control.database, id)
  if (!draft) throw notFound(`draft with the id ${id}`)
  return withConflicts(control, draft)
}

export function createDraft(control: Control, caller: Caller, fields: Partial<DraftFields>) {
  return control.inTurn(() =>
    keep(control, caller, { id: newId(), author: caller.name, name: '', edits: [], ...fields }),
  )
}

export function changeDraft(
  control: Control,
  caller: Caller,
  id: string,
  change: (draft: Draft) => Partial<DraftFields> | Promise<Partial<DraftFields>>,
): Promise<Draft> {
  return control.inTurn(async () => {
    const draft = await getDraft(control, id)
    return keep(control, caller, { ...draft, ...(await change(draft)) })
  })
}

/** Joins the edits with the changes made since. An edit of a deleted vhost stays a conflict. */
export function rebaseDraft(control: Control, caller: Caller, id: string): Promise<Draft> {
  return changeDraft(control, caller, id, async ({ edits }) => ({
    edits: await Promise.all(edits.map((edit) => rebased(control, edit))),
  }))
}

export function applyDraft(control: Control, options: WriteOptions, id: string) {
  return write(control, options, async () => {
    const { name, edits } = await getDraft(control, id)
    return { ...(await proposeEdits(control, edits)), message: name, draftId: id }
  })
}

export function discardDraft(control: Control, id: string): Promise<void> {
  return control.inTurn(async () => {
    await getDraft(control, id)
    await deleteDraft(control.database, id)
    control.announce('drafts')
  })
}

/** A fix replaces whole fields, so one that is taken late must conflict with what came between. */
export function withBase(finding: Finding, revision: number): Finding {
  const { fix } = finding
  if (!fix) return finding
  return { ...finding, fix: { ...fix, edits: fix.edits.map((edit) => basedOn(edit, revision)) } }
}

async function keep(
  control: Control,
  caller: Caller,
  draft: Omit<StoredDraft, 'updatedAt'>,
): Promise<Draft> {
  if (isConfined(caller)) refuseEditsOutsideFolders(control, draft.edits)
  const { stored } = control
  const edits = draft.edits.map((edit) => stamped(edit, stored.revision))
  const conflicts = await conflictsOf(control, edits)
  // Edits in conflict may not apply at all, and must be kept all the same.
  if (conflicts.length === 0) refuseInvalid(deltaOf(stored.table, changeForEdits(stored, edits)))
  const saved = await saveDraft(control.database, { ...draft, edits })
  control.announce('drafts')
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

async function withConflicts(control: Control, draft: StoredDraft): Promise<Draft> {
  return { ...draft, conflicts: await conflictsOf(control, draft.edits) }
}
