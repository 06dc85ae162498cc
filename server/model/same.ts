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

/** The values that `fields` has for those that a patch sets. */
export function fieldsUnder<Fields extends object>(patch: Partial<Fields>, fields: Fields) {
  const picked: Partial<Fields> = {}
  for (const key in patch) picked[key] = fields[key]
  return picked
}
