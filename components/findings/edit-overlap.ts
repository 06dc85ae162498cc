import { editSchema, type Edit } from '../../server/model/edit.ts'

function intention(edit: Edit): string {
  // Parsing puts the keys in one order. A draft adds a base revision, and an id to what it creates.
  const id = edit.kind === 'create' ? { id: undefined } : {}
  return JSON.stringify({ ...editSchema.parse(edit), ...id, baseRevision: undefined })
}

export function sameEdit(one: Edit, other: Edit): boolean {
  return intention(one) === intention(other)
}

function fieldsSetBy(edit: Edit): string[] {
  if (edit.kind !== 'update' && edit.kind !== 'main') return []
  const owner = edit.kind === 'update' ? edit.id : ''
  return Object.keys(edit.patch).map((field) => `${owner} ${field}`)
}

/** A patch replaces whole fields, so of two that set the same field only the later counts. */
export function overwrites(later: Edit, earlier: Edit): boolean {
  return fieldsSetBy(later).some((field) => fieldsSetBy(earlier).includes(field))
}
