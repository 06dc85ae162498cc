export const isFields = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** Compares plain data as JSON would: neither the order of keys counts, nor a key that is undefined. */
export function isSame(a: unknown, b: unknown): boolean {
  if (a === b) return true
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((item, index) => isSame(item, b[index]))
  }
  if (!isFields(a) || !isFields(b)) return false
  for (const key in a) if (!isSame(a[key], b[key])) return false
  for (const key in b) if (a[key] === undefined && b[key] !== undefined) return false
  return true
}

export function changedFields<Fields extends object>(base: Fields, next: Fields): Partial<Fields> {
  const changed: Partial<Fields> = {}
  for (const key in next) if (!isSame(base[key], next[key])) changed[key] = next[key]
  return changed
}

/** The values that `fields` has for those that a patch sets. */
export function fieldsUnder<Fields extends object>(patch: Partial<Fields>, fields: Fields) {
  const picked: Partial<Fields> = {}
  for (const key in patch) picked[key] = fields[key]
  return picked
}
