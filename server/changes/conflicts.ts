import { creditInWords } from '../model/caller.ts'
import type { Conflict } from '../model/draft.ts'
import type { Edit } from '../model/edit.ts'
import { vhostLabel } from '../model/label.ts'
import { findRevision } from '../store/history.ts'
import type { Changes } from './changes.ts'

/** The edits whose subject has changed since the revision that their author saw. */
export async function conflictsOf(changes: Changes, edits: readonly Edit[]): Promise<Conflict[]> {
  const { stored, database } = changes
  const created = new Set<string | undefined>()
  const conflicts: Conflict[] = []
  for (const [index, edit] of edits.entries()) {
    if (edit.kind === 'create') created.add(edit.id)
    if (!('baseRevision' in edit) || edit.baseRevision === undefined) continue
    const vhostId = edit.kind === 'main' ? null : edit.id
    if (vhostId !== null && created.has(vhostId)) continue

    const revision = vhostId === null ? stored.mainRevision : stored.revisionOf(vhostId)
    if (revision === undefined) {
      const message = `The vhost ${vhostId} was deleted after this edit was made.`
      conflicts.push({ edit: index, vhostId, revision: null, message })
    } else if (revision > edit.baseRevision) {
      const label = vhostLabel(vhostId === null ? null : (stored.table.vhost(vhostId) ?? null))
      const other = await findRevision(database, revision)
      const author = other && creditInWords(other)
      const message = `${author} changed ${label} in revision ${revision}, after this edit was begun.`
      conflicts.push({ edit: index, vhostId, revision, message })
    }
  }
  return conflicts
}
