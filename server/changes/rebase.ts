import type { Edit } from '../model/edit.ts'
import { mergeFields } from '../model/merge.ts'
import { deltaBetween, serverDeltaBetween } from '../store/history.ts'
import type { Changes } from './changes.ts'

/** A patch's fields, joined with what others made of them. Where both changed one item, it wins. */
function joinedPatch<Fields extends object>(
  patch: Partial<Fields>,
  since: { before: Fields | null; after: Fields | null } | undefined,
): Partial<Fields> {
  if (!since?.before || !since.after) return patch
  const { merged } = mergeFields(since.before, { ...since.before, ...patch }, since.after)
  const joined = { ...patch }
  for (const key in patch) joined[key] = merged[key]
  return joined
}

/** An edit as it would be if it had been made on the latest revision. */
export async function rebased({ database, stored }: Changes, edit: Edit): Promise<Edit> {
  if (!('baseRevision' in edit) || edit.baseRevision === undefined) return edit
  const [from, baseRevision] = [edit.baseRevision, stored.revision]
  if (edit.kind === 'delete') return { ...edit, baseRevision }
  if (edit.kind === 'main') {
    const { main } = await serverDeltaBetween(database, from, baseRevision)
    return { ...edit, baseRevision, patch: joinedPatch(edit.patch, main) }
  }
  const { vhosts } = await deltaBetween(database, { from, to: baseRevision, vhostId: edit.id })
  return { ...edit, baseRevision, patch: joinedPatch(edit.patch, vhosts.get(edit.id)) }
}
