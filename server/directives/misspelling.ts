/** Shorter names are too close to others, as `If` is to `Is`. */
const SHORTEST = 4

/** Whether one letter is missing, added or wrong, or two neighbours have changed places. */
export function isOneSlipFrom(typed: string, name: string): boolean {
  if (name.length < SHORTEST || Math.abs(typed.length - name.length) > 1) return false
  let same = 0
  while (same < name.length && typed[same] === name[same]) same++
  const [a, b] = [typed.slice(same), name.slice(same)]
  const isSwap = a.slice(0, 2) === b.charAt(1) + b.charAt(0) && a.slice(2) === b.slice(2)
  return isSwap || a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1)
}
