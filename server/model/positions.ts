/**
 * Ascending positions for a new order, keeping as many of the old ones as can be. `old` has null
 * for an item that is new.
 */
export function fitPositions(old: readonly (number | null)[]): number[] {
  const kept = longestAscending(old)
  const positions: number[] = []
  for (const next of [...kept, old.length]) {
    const count = next - positions.length
    const high = old[next] ?? null
    const low = positions.at(-1) ?? (high === null ? 0 : high - count - 1)
    const step = high === null ? 1 : (high - low) / (count + 1)
    for (let index = 1; index <= count; index++) positions.push(low + step * index)
    if (high !== null) positions.push(high)
  }
  // Halving a gap often enough exhausts a double.
  const distinct = positions.every((one, index) => one > (positions[index - 1] ?? -Infinity))
  return distinct ? positions : old.map((_, index) => index + 1)
}

interface Run {
  index: number
  value: number
  previous: Run | undefined
}

/** The indexes of a longest strictly ascending subsequence. */
export function longestAscending(values: readonly (number | null)[]): number[] {
  const ends: Run[] = []
  for (const [index, value] of values.entries()) {
    if (value === null) continue
    let low = 0
    for (let high = ends.length; low < high;) {
      const middle = (low + high) >> 1
      if ((ends[middle]?.value ?? Infinity) < value) low = middle + 1
      else high = middle
    }
    ends[low] = { index, value, previous: ends[low - 1] }
  }
  const indexes: number[] = []
  for (let run = ends.at(-1); run; run = run.previous) indexes.push(run.index)
  return indexes.reverse()
}
