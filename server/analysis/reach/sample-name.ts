import { parseHost, wildcardMatches } from '../../model/host-name.ts'

const MAX_STATES = 2000

/** A search that ran out of its budget: there may be such a name. */
export const UNDECIDED = Symbol('undecided')

/**
 * A host name that matches every wildcard in `include` and none in `exclude`, or null if there is
 * none. A plain name is a wildcard that matches only itself.
 */
export function sampleName(include: string[], exclude: string[]): string | null | typeof UNDECIDED {
  const fits = (name: string) =>
    include.every((pattern) => wildcardMatches(pattern, name)) &&
    !exclude.some((pattern) => wildcardMatches(pattern, name)) &&
    !name.startsWith('.') &&
    parseHost(name)?.name === name
  const obvious = include.map(plainName).find(fits)
  if (obvious !== undefined) return obvious
  if (exclude.some((wider) => include.some((pattern) => plainlyCovers(wider, pattern)))) return null
  const joined = include.flatMap((head) => include.map((tail) => join(head, tail)))
  return joined.find(fits) ?? search(include, exclude, fits)
}

/** The simplest name that a wildcard matches. */
export function plainName(pattern: string): string {
  return pattern.replace(/[*?]/g, 'x')
}

// A `*` that matches the other's wildcards as letters matches whatever they stand for.
function plainlyCovers(wider: string, pattern: string): boolean {
  return !wider.includes('?') && wildcardMatches(wider, pattern)
}

/** The start of one wildcard before the end of another: `www.*` and `*.test` give `www.test`. */
function join(head: string, tail: string): string {
  return plainName(head.replace(/\*.*/, '') + tail.replace(/.*\*/, '')).replace('..', '.')
}

/** A cheap test that is false only for wildcards with no name in common. */
export function mayOverlap(a: string, b: string): boolean {
  const agree = (step: 1 | -1) => {
    for (let at = step > 0 ? 0 : -1; ; at += step) {
      const [x, y] = [a.at(at), b.at(at)]
      if (x === '*' || y === '*') return true
      if (x === undefined || y === undefined) return x === y
      if (x !== y && x !== '?' && y !== '?') return false
    }
  }
  return agree(1) && agree(-1)
}

// Runs all the wildcards side by side, as automata, over ever longer names. Only the letters of
// `include` and one that no wildcard holds need trying: any other can only match more of `exclude`.
function search(include: string[], exclude: string[], fits: (name: string) => boolean) {
  const patterns = [...include, ...exclude]
  const spare = [...'xyzqwvjkhgfbdcmnprstluoiea'].find((c) => !patterns.some((p) => p.includes(c)))
  const alphabet = new Set((spare ?? 'x') + include.join('').replace(/[*?]/g, ''))
  const queue = [{ name: '', states: patterns.map((pattern) => pastStars(pattern, [0])) }]
  const seen = new Set<string>()
  for (const from of queue) {
    if (seen.size > MAX_STATES) return UNDECIDED
    for (const letter of alphabet) {
      if (letter === '.' && /(^|\.)$/.test(from.name)) continue
      const name = from.name + letter
      const states = patterns.map((pattern, i) => advance(pattern, from.states[i] ?? [], letter))
      if (include.some((_, i) => states[i]?.length === 0)) continue
      if (fits(name)) return name
      // Whether a name is well formed depends on how its last label starts.
      const key = `${states.join(' ')} ${/\.$/.test(name)} ${/(^|\.)[a-z][^.]*$/.test(name)}`
      if (!seen.has(key)) queue.push({ name, states })
      seen.add(key)
    }
  }
  return null
}

function advance(pattern: string, positions: number[], letter: string): number[] {
  const next = positions.flatMap((at) => {
    if (pattern[at] === '*') return [at]
    return pattern[at] === '?' || pattern[at] === letter ? [at + 1] : []
  })
  return pastStars(pattern, next)
}

function pastStars(pattern: string, positions: number[]): number[] {
  const all = new Set(positions)
  for (const at of all) if (pattern[at] === '*') all.add(at + 1)
  return [...all].sort((a, b) => a - b)
}
