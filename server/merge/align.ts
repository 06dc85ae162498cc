import { diffArrays } from 'diff'
import { longestAscending } from '../model/positions.ts'

/** How to know the items of a list again after an edit. */
export interface Matching<Item> {
  /** Equal for items that are the same in every way. */
  key(item: Item): string
  /** Signs by which an item is known wherever it has gone, the strongest first. */
  signs?: ((item: Item) => string | null)[]
  /** How likely it is that one item was rewritten into another in its place. 0 rules it out. */
  similarity?(old: Item, next: Item): number
  /** Whether an item is known not to be one that was moved. */
  stayed?(old: Item, next: Item): boolean
}

export interface Alignment {
  /** For each item of the edited list, its index in the base, or null if it is new. */
  origins: (number | null)[]
  /** The indexes, in the edited list, of the items that are neither new nor moved. */
  inPlace: Set<number>
}

/** Past these, the exact ways cost too much, and the signs alone must do. */
const MOST_EDITS = 400
const MOST_COMPARISONS = 20_000

/** The pairs of indexes of a longest run that two lists share. */
export function sharedRun(old: string[], next: string[]): [number, number][] {
  const pairs: [number, number][] = []
  let [from, to] = [0, 0]
  for (const part of diffArrays(old, next, { maxEditLength: MOST_EDITS }) ?? []) {
    const { added, removed, count } = part
    if (!added && !removed) for (let at = 0; at < count; at++) pairs.push([from + at, to + at])
    if (!added) from += count
    if (!removed) to += count
  }
  return pairs
}

/** Works out what an edit did to each item of a list. */
export function align<Item>(
  base: readonly Item[],
  edited: readonly Item[],
  { key, signs = [], similarity, stayed }: Matching<Item>,
): Alignment {
  const origins: Alignment['origins'] = edited.map(() => null)
  const taken = new Set<number>()
  const pair = (from: number, to: number) => {
    if (taken.has(from) || origins[to] !== null) return
    origins[to] = from
    taken.add(from)
  }
  const range = (items: readonly Item[], start: number, end?: number) =>
    items.slice(start, end).map((item, at) => ({ item, at: start + at }))
  const gone = (start = 0, end?: number) =>
    range(base, start, end).filter(({ at }) => !taken.has(at))
  const come = (start = 0, end?: number) =>
    range(edited, start, end).filter(({ at }) => origins[at] === null)

  for (const [from, to] of sharedRun(base.map(key), edited.map(key))) pair(from, to)
  for (const sign of [key, ...signs]) {
    const free = new Map<string | null, number[]>()
    for (const { item, at } of gone().reverse()) {
      const value = sign(item)
      if (value !== null && !free.get(value)?.push(at)) free.set(value, [at])
    }
    for (const { item, at } of come()) {
      const from = free.get(sign(item))?.pop()
      if (from !== undefined) pair(from, at)
    }
  }

  const unmoved = () =>
    longestAscending(
      withoutPassers(origins, (from, to) => stayed?.(base[from] as Item, edited[to] as Item)),
    )
  let [from, to] = [0, 0]
  for (const end of similarity ? [...unmoved(), edited.length] : []) {
    const baseEnd = origins[end] ?? base.length
    const [olds, news] = [gone(from, baseEnd), come(to, end)]
    const few = olds.length * news.length <= MOST_COMPARISONS
    const likely = olds.flatMap((old, index) =>
      (few ? news : news.slice(index, index + 1)).map((next) => ({
        old,
        next,
        score: similarity?.(old.item, next.item) ?? 0,
      })),
    )
    for (const { old, next, score } of likely.sort((a, b) => b.score - a.score)) {
      if (score > 0) pair(old.at, next.at)
    }
    ;[from, to] = [baseEnd + 1, end + 1]
  }
  return { origins, inPlace: new Set(unmoved()) }
}

/** Leaves out the items that have passed one which is known to have stayed. */
function withoutPassers(
  origins: Alignment['origins'],
  stayed: (from: number, to: number) => boolean | undefined,
): Alignment['origins'] {
  const fixed = origins.map((from, to) => (from !== null && stayed(from, to) ? from : null))
  let [low, high] = [-1, Infinity]
  const lows = fixed.map((from) => (low = from ?? low))
  const highs = fixed.toReversed().map((from) => (high = from ?? high))
  return origins.map((from, to) =>
    from !== null && from >= (lows[to] ?? 0) && from <= (highs.at(-1 - to) ?? 0) ? from : null,
  )
}
