import type { Candidate } from '../model/config-source.ts'
import { deltaOf } from '../store/delta.ts'
import { refuseOutsideFolders } from './confinement/confine.ts'
import type { Changes } from './changes.ts'
import { storedDraft } from './drafts.ts'
import { readConfig, reconciled } from './imports.ts'
import type { CandidateTable } from './findings.ts'
import { joinEdits } from './join-edits.ts'
import { invalid } from '../model/refusal.ts'

/** The table to ask questions of. A vhost that is stored keeps its id there, so pins compare. */
export async function tableFor(
  changes: Changes,
  { config, draftId, edits = [] }: Candidate,
  confined = false,
): Promise<CandidateTable> {
  const { stored } = changes
  if (config) {
    if (draftId !== undefined || edits.length > 0) {
      throw invalid([{ field: 'config', message: "Can't be combined with a draft or edits." }])
    }
    const { change, sourceMap, findings } = reconciled(
      stored,
      await readConfig(changes, config),
      true,
    )
    if (confined) refuseOutsideFolders(changes, deltaOf(stored.table, change), sourceMap)
    return { table: stored.after(change), change, text: { sourceMap, findings } }
  }
  const drafted = draftId === undefined ? [] : (await storedDraft(changes, draftId)).edits
  const all = [...drafted, ...edits]
  if (all.length === 0) return { table: stored.table }
  const { change, steps } = await joinEdits(changes, all)
  // The draft's own edits that no longer apply are its conflicts, and are left out.
  const refusal = steps.slice(drafted.length).find((step) => step.refusal)?.refusal
  if (refusal) throw refusal
  // A draft was checked as it was saved.
  if (confined && edits.length > 0) refuseOutsideFolders(changes, deltaOf(stored.table, change))
  return { table: stored.after(change), change }
}
