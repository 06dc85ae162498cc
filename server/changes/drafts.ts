import type { StoredConfig } from '../deployment/stored-config.ts'
import { creditOf, isConfined, type Caller } from '../model/caller.ts'
import type { Choices } from '../model/clash.ts'
import type { Draft } from '../model/draft.ts'
import { isPatching, subjectOf, type Edit } from '../model/edit.ts'
import type { Finding } from '../model/finding.ts'
import { newId } from '../model/id.ts'
import { notFound, Refusal } from '../model/refusal.ts'
import { isSame } from '../model/same.ts'
import type { RoutingTable } from '../routing/table.ts'
import { deltaOf } from '../store/delta.ts'
import { deleteDraft, findDraft, listDrafts, saveDraft, type StoredDraft } from '../store/drafts.ts'
import type { Changes } from './changes.ts'
import { refuseEditsOutsideFolders } from './confinement/confine.ts'
import { withBases } from './edits.ts'
import { joinEdits, refuseConflicts, type Joined } from './join-edits.ts'
import { refuseInvalid } from './validate.ts'
import { write, type WriteOptions } from './write.ts'

type DraftFields = Pick<Draft, 'name' | 'edits'>

export async function allDrafts(changes: Changes): Promise<Draft[]> {
  const drafts = await listDrafts(changes.database)
  return Promise.all(drafts.map((draft) => withConflicts(changes, draft)))
}

export async function storedDraft(changes: Changes, id: string): Promise<StoredDraft> {
  const draft = await findDraft(changes.database, id)
  if (!draft) throw notFound(`draft with the id ${id}`)
  return draft
}

export async function getDraft(changes: Changes, id: string): Promise<Draft> {
  return withConflicts(changes, await storedDraft(changes, id))
}

export function createDraft(changes: Changes, caller: Caller, fields: Partial<DraftFields>) {
  return changes.inTurn(async () => {
    const edits = await admit(changes, caller, fields.edits ?? [], [])
    return save(changes, { id: newId(), ...creditOf(caller), name: '', ...fields, edits })
  })
}

export function changeDraft(
  changes: Changes,
  caller: Caller,
  id: string,
  fields: Partial<DraftFields>,
) {
  return editDraft(changes, id, async ({ edits }) => ({
    ...fields,
    edits: await admit(changes, caller, fields.edits ?? edits, edits),
  }))
}

/** With `join`, the edits' author didn't see the draft, so they change only their own lines of it. */
export function addToDraft(
  changes: Changes,
  caller: Caller,
  id: string,
  { edits, join }: { edits: Edit[]; join?: boolean },
) {
  return editDraft(changes, id, async ({ edits: old }) => {
    if (!join) return { edits: await admit(changes, caller, [...old, ...edits], old) }
    // The same addition, sent again, would make a second site.
    const added = edits.filter(
      (edit) => edit.kind !== 'create' || !old.some((one) => isSame(one, edit)),
    )
    const based = withLiveBases(changes.stored, added)
    const all = await admit(changes, caller, [...old, ...based], old)
    return { edits: folded(all, old.length, await joinEdits(changes, all)) }
  })
}

/** Edits are named by their content, so that what another tab has added meanwhile stays. */
export function removeFromDraft(changes: Changes, id: string, removed: Edit[]): Promise<void> {
  return changes.inTurn(async () => {
    const draft = await findDraft(changes.database, id)
    if (!draft) return
    const edits = removed.reduce((left, edit) => {
      const index = left.findIndex((one) => isSame(one, edit))
      return index < 0 ? left : left.toSpliced(index, 1)
    }, draft.edits)
    if (edits.length > 0) await saveDraft(changes.database, { ...draft, edits })
    else await deleteDraft(changes.database, id)
    changes.announcer.announce('drafts')
  })
}

/** Merges the edits with the changes made since. An edit of a deleted vhost stays a conflict. */
export function rebaseDraft(changes: Changes, caller: Caller, id: string, choices: Choices) {
  return editDraft(changes, id, async ({ edits }) => {
    const { steps, conflicts } = await joinEdits(changes, edits, choices)
    const clashes = conflicts.flatMap((conflict) => conflict.clashes)
    if (clashes.length > 0) {
      throw new Refusal('clash', 'Choose a side for each clash. Nothing was changed.', { clashes })
    }
    const rebased = steps.flatMap((step) => step.rebased ?? [])
    return { edits: await admit(changes, caller, rebased, rebased) }
  })
}

export function applyDraft(changes: Changes, options: WriteOptions, id: string) {
  return write(changes, options, async () => {
    const { name, edits } = await storedDraft(changes, id)
    const { change, conflicts } = await joinEdits(changes, edits)
    refuseConflicts(conflicts)
    return { change, message: name, draftId: id }
  })
}

export function discardDraft(changes: Changes, id: string): Promise<void> {
  return changes.inTurn(async () => {
    await storedDraft(changes, id)
    await deleteDraft(changes.database, id)
    changes.announcer.announce('drafts')
  })
}

/**
 * A fix replaces whole fields, so one that is taken late must conflict with what came between. One
 * that was worked out on a draft's table names the fields as it found them there.
 */
export function withBase(finding: Finding, revision: number, drafted?: RoutingTable): Finding {
  const { fix } = finding
  if (!fix) return finding
  const edits = drafted ? withBases(drafted, fix.edits) : fix.edits
  return { ...finding, fix: { ...fix, edits: edits.map((edit) => basedOn(edit, revision)) } }
}

function editDraft(
  changes: Changes,
  id: string,
  change: (draft: StoredDraft) => Promise<Partial<DraftFields>>,
): Promise<Draft> {
  return changes.inTurn(async () => {
    const draft = await storedDraft(changes, id)
    return save(changes, { ...draft, ...(await change(draft)) })
  })
}

async function save(changes: Changes, draft: Omit<StoredDraft, 'updatedAt'>): Promise<Draft> {
  const saved = await saveDraft(changes.database, draft)
  changes.announcer.announce('drafts')
  return withConflicts(changes, saved)
}

/**
 * Checks a draft's edits, and fixes what each leaves open, so that it means the same whenever it is
 * applied. Those that are `known` were admitted before, and stay though they may no longer apply.
 */
async function admit(changes: Changes, caller: Caller, given: Edit[], known: Edit[]) {
  const { stored } = changes
  const named = given.map((edit) =>
    edit.kind === 'create' ? { ...edit, id: edit.id ?? newId() } : edit,
  )
  const joined = await joinEdits(changes, named)
  const inConflict = subjectsInConflict(joined)
  const edits = joined.steps.map(({ given, rebased, refusal, gone }) => {
    if (refusal && !gone && !known.some((edit) => isSame(edit, given))) throw refusal
    const isMerged = isPatching(given) && !inConflict.has(subjectOf(given))
    const edit = isMerged ? { ...given, ...rebased, baseRevision: given.baseRevision } : given
    return basedOn(edit as Edit, stored.revision)
  })
  if (isConfined(caller)) refuseEditsOutsideFolders(changes, edits)
  // Edits in conflict may not apply at all, and must be kept all the same.
  if (inConflict.size === 0) refuseInvalid(deltaOf(stored.table, joined.change))
  return edits
}

/** An edit of an older version is left to be merged from that version. */
function withLiveBases(stored: StoredConfig, edits: Edit[]): Edit[] {
  const isStale = (edit: Edit) =>
    isPatching(edit) && (stored.revisionOf(subjectOf(edit)) ?? 0) > (edit.baseRevision ?? Infinity)
  const based = withBases(stored.table, edits)
  return edits.map((edit, index) => (isStale(edit) ? edit : (based[index] ?? edit)))
}

function subjectsInConflict({ conflicts }: Joined): Set<string | null> {
  return new Set(conflicts.map(({ vhostId }) => vhostId))
}

/**
 * Makes one edit of each new patch, from `first` on, and the last earlier one of the same field. That
 * one could no longer be removed by itself if the new one builds on its lines.
 */
function folded(edits: Edit[], first: number, joined: Joined): Edit[] {
  const inConflict = subjectsInConflict(joined)
  const kept = edits.slice(0, first)
  for (const edit of edits.slice(first)) {
    const overlaps = (other: Edit) =>
      isPatching(edit) &&
      isPatching(other) &&
      subjectOf(other) === subjectOf(edit) &&
      !inConflict.has(subjectOf(edit)) &&
      Object.keys(edit.patch).some((field) => field in other.patch)
    const index = kept.findLastIndex(overlaps)
    const earlier = kept[index]
    if (earlier && isPatching(earlier) && isPatching(edit)) {
      const patch = { ...earlier.patch, ...edit.patch }
      const base = earlier.base && { ...edit.base, ...earlier.base }
      kept.splice(index, 1, ...(isSame(base, patch) ? [] : [{ ...earlier, patch, base }]))
    } else kept.push(edit)
  }
  return kept
}

/** Gives an edit that can go stale this base revision, unless it has one. */
function basedOn(edit: Edit, revision: number): Edit {
  const based = isPatching(edit) || edit.kind === 'delete'
  return based ? { ...edit, baseRevision: edit.baseRevision ?? revision } : edit
}

async function withConflicts(changes: Changes, draft: StoredDraft): Promise<Draft> {
  return { ...draft, conflicts: (await joinEdits(changes, draft.edits)).conflicts }
}
