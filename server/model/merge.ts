import { diffArrays } from 'diff'

/** Whether two pieces of plain data are equal, whatever the order of their keys. */
export function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false
  const [left, right] = [new Map(Object.entries(a)), new Map(Object.entries(b))]
  return [...left.keys(), ...right.keys()].every((key) => isSame(left.get(key), right.get(key)))
}

export function changedFields<Fields extends object>(base: Fields, next: Fields): Partial<Fields> {
  const changed: Partial<Fields> = {}
  for (const key in next) if (!isSame(base[key], next[key])) changed[key] = next[key]
  return changed
}

/** Replaces the base's items from `start` up to `end`. */
interface Hunk {
  start: number
  end: number
  items: unknown[]
}

function hunksOf(base: unknown[], next: unknown[]): Hunk[] {
  const hunks: Hunk[] = []
  let at = 0
  for (const { added, removed, value } of diffArrays(base, next, { comparator: isSame })) {
    const start = at
    if (!added) at += value.length
    if (!added && !removed) continue
    const last = hunks.at(-1)
    const items = added ? value : []
    if (last?.end === start) Object.assign(last, { end: at, items: [...last.items, ...items] })
    else hunks.push({ start, end: at, items })
  }
  return hunks
}

/** Both edits of a list, or null if they change the same item in different ways. */
function mergeLists(base: unknown[], mine: unknown[], theirs: unknown[]): unknown[] | null {
  const hunks = [...hunksOf(base, theirs), ...hunksOf(base, mine)]
    .filter((hunk, index, all) => all.findIndex((other) => isSame(hunk, other)) === index)
    .sort((a, b) => a.start - b.start || a.end - b.end)
  const merged: unknown[] = []
  let at = 0
  for (const { start, end, items } of hunks) {
    if (start < at) return null
    merged.push(...base.slice(at, start), ...items)
    at = end
  }
  return [...merged, ...base.slice(at)]
}

/** Joins two edits of one thing. A field that can't be joined keeps `mine`, and is named. */
export function mergeFields<Fields extends object>(base: Fields, mine: Fields, theirs: Fields) {
  const merged = { ...theirs }
  const clashes: (keyof Fields & string)[] = []
  for (const key in mine) {
    const [was, my, their] = [base[key], mine[key], theirs[key]]
    if (isSame(was, my)) continue
    const lists = Array.isArray(was) && Array.isArray(my) && Array.isArray(their)
    const joined = lists ? mergeLists(was, my, their) : null
    merged[key] = (joined ?? my) as typeof my
    if (!joined && !isSame(was, their) && !isSame(my, their)) clashes.push(key)
  }
  return { merged, clashes }
}
