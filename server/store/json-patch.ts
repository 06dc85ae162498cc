import { diffArrays } from 'diff'
import { isFields, isSame } from '../model/same.ts'

/** What turns one JSON value into another. History stores it, so its form may only be added to. */
export type Patch =
  | { value: unknown }
  | { fields: Record<string, Patch>; without?: string[] }
  /** In rising order. An index counts in the old list. */
  | { items: ({ at: number; remove: number; insert: unknown[] } | { at: number; patch: Patch })[] }

type Fields = Record<string, unknown>

/** Past this many differences, a list is taken to have changed all the way from the first to the last. */
const MOST_DIFFERENCES = 300

export function patchBetween(before: unknown, after: unknown): Patch {
  if (Array.isArray(before) && Array.isArray(after)) return { items: itemsBetween(before, after) }
  if (!isFields(before) || !isFields(after)) return { value: after }
  const fields = Object.entries(after)
    .filter(([key, value]) => value !== undefined && !isSame(before[key], value))
    .map(([key, value]) => [key, patchBetween(before[key], value)] as const)
  const without = Object.keys(before).filter(
    (key) => before[key] !== undefined && after[key] === undefined,
  )
  return { fields: Object.fromEntries(fields), ...(without.length > 0 && { without }) }
}

function itemsBetween(before: unknown[], after: unknown[]) {
  const shorter = Math.min(before.length, after.length)
  let start = 0
  while (start < shorter && isSame(before[start], after[start])) start++
  let end = 0
  while (start + end < shorter && isSame(before.at(-1 - end), after.at(-1 - end))) end++
  const old = before.slice(start, before.length - end)
  const next = after.slice(start, after.length - end)
  const runs = diffArrays(old, next, { comparator: isSame, maxEditLength: MOST_DIFFERENCES })
  const splices = runs ? [] : [{ at: start, remove: old.length, insert: next }]
  let at = start
  let open: (typeof splices)[number] | null = null
  for (const { added, removed, value } of runs ?? []) {
    if (!added && !removed) open = null
    else if (!open) splices.push((open = { at, remove: 0, insert: [] }))
    if (open && added) open.insert = open.insert.concat(value)
    if (open && removed) open.remove += value.length
    if (!added) at += value.length
  }
  // A section stays while what it holds changes. Any other directive is stored whole, since the paths
  // in a stored text are found by the names of their directives.
  const holdsList = (item: unknown) => isFields(item) && Array.isArray(item.children)
  return splices.flatMap((splice): Extract<Patch, { items: unknown }>['items'] => {
    const { at, remove, insert } = splice
    if (remove !== insert.length) return [splice]
    return insert.map((item, index) =>
      holdsList(item) && holdsList(before[at + index])
        ? { at: at + index, patch: patchBetween(before[at + index], item) }
        : { at: at + index, remove: 1, insert: [item] },
    )
  })
}

/** What is unchanged is shared with `before`. */
export function patched(before: unknown, patch: Patch): unknown {
  if ('value' in patch) return patch.value
  if ('fields' in patch) {
    const old = before as Fields
    const kept = Object.entries(old).filter(([key]) => !patch.without?.includes(key))
    const changed = Object.entries(patch.fields).map(([key, one]) => [key, patched(old[key], one)])
    return Object.fromEntries([...kept, ...changed])
  }
  const old = before as unknown[]
  const list: unknown[] = []
  let from = 0
  for (const item of patch.items) {
    while (from < item.at) list.push(old[from++])
    if ('patch' in item) list.push(patched(old[from], item.patch))
    else for (const inserted of item.insert) list.push(inserted)
    from += 'patch' in item ? 1 : item.remove
  }
  return list.concat(old.slice(from))
}
