import type { Edit } from '../../server/model/edit.ts'

type Patching = Extract<Edit, { kind: 'update' | 'main' }>

const isPatching = (edit: Edit): edit is Patching => edit.kind === 'update' || edit.kind === 'main'
const ownerOf = (edit: Patching) => (edit.kind === 'update' ? edit.id : null)

/**
 * A fix holds whole fields as the draft left them, so an earlier edit of one could no longer be
 * removed by itself. The two become one edit.
 */
export function joinedWith(drafted: Edit[], fixes: Edit[]) {
  const overlaps = (fix: Edit, earlier: Edit) =>
    isPatching(fix) &&
    isPatching(earlier) &&
    ownerOf(fix) === ownerOf(earlier) &&
    Object.keys(fix.patch).some((field) => field in earlier.patch)
  const edits = fixes.map((fix) => {
    if (!isPatching(fix)) return fix
    const earlier = drafted.filter(isPatching).filter((edit) => overlaps(fix, edit))
    const patch = [...earlier, fix].reduce((all, edit) => ({ ...all, ...edit.patch }), {})
    return { ...fix, patch, baseRevision: earlier[0]?.baseRevision ?? fix.baseRevision }
  })
  return { edits, supersedes: (edit: Edit) => fixes.some((fix) => overlaps(fix, edit)) }
}
