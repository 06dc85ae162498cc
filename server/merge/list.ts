import type { Side } from '../model/clash.ts'
import { align, sharedRun, type Matching } from './align.ts'
import type { Clashes, Sides } from './clashes.ts'

export interface ListRules<Item> extends Matching<Item> {
  /** What becomes of an item that both sides changed. A null side has removed it. */
  join(base: Item, mine: Item | null, theirs: Item | null): Item | null
  /** Names an item in a clash over its place. Without it, the order doesn't matter. */
  name?(item: Item): string
  /** Set where new items mean nothing singly, so that only a whole run can be added by both. */
  wholeRuns?: boolean
}

/** An item that one side has added, or moved from `origin`. */
interface Placed<Item> {
  side: Side
  item: Item
  origin: number | null
}

/** What one side did to a list. A gap is named by the index of the base's item after it. */
function editOf<Item>(sides: Sides<readonly Item[]>, side: Side, rules: ListRules<Item>) {
  const items = sides[side]
  const { origins, inPlace } = align(sides.base, items, rules)
  const versions = new Map<number, Item>()
  const gaps = new Map<number, Placed<Item>[]>()
  const moves = new Map<number, { gap: number; after: Item | undefined }>()
  let gap = 0
  for (const [index, item] of items.entries()) {
    const origin = origins[index] ?? null
    if (origin !== null) versions.set(origin, item)
    if (origin !== null && inPlace.has(index)) gap = origin + 1
    else {
      const placed = { side, item, origin }
      if (!gaps.get(gap)?.push(placed)) gaps.set(gap, [placed])
      if (origin !== null) moves.set(origin, { gap, after: items[index - 1] })
    }
  }
  return { versions, gaps, moves }
}

/**
 * Joins two edits of a list, item by item. Each side's additions, removals, changes and moves are
 * kept, even of neighbours. Where both add in one place, theirs come first.
 */
export function mergeList<Item>(
  sides: Sides<readonly Item[]>,
  rules: ListRules<Item>,
  clashes: Clashes,
): Item[] {
  const [mine, theirs] = [editOf(sides, 'mine', rules), editOf(sides, 'theirs', rules)]
  const same = (a: Item | null, b: Item | null) =>
    a === b || (a !== null && b !== null && rules.key(a) === rules.key(b))

  function joined(origin: number, base: Item): Item | null {
    const [my, their] = [mine.versions.get(origin) ?? null, theirs.versions.get(origin) ?? null]
    if (same(base, my) || same(my, their)) return their
    return same(base, their) ? my : rules.join(base, my, their)
  }

  /** The side whose move of an item counts, if either moved it. */
  function mover(origin: number, item: Item): Side | undefined {
    const [my, their] = [mine.moves.get(origin), theirs.moves.get(origin)]
    if (!my || !their) return my ? 'mine' : their && 'theirs'
    const { name } = rules
    if (!name || my.gap === their.gap) return 'theirs'
    const to = (after?: Item) =>
      `${name(item)}\nmoved ${after === undefined ? 'to the top' : `below ${name(after)}`}`
    return clashes.choose({ base: name(item), mine: to(my.after), theirs: to(their.after) })
  }

  const kept = sides.base.map((base, origin) => {
    const item = joined(origin, base)
    return item === null ? null : { item, mover: mover(origin, item) }
  })
  const merged: Item[] = []
  for (let gap = 0; gap <= kept.length; gap++) {
    const placed = interleaved(theirs.gaps.get(gap) ?? [], mine.gaps.get(gap) ?? [], rules)
    for (const { side, item, origin } of placed) {
      const moved = origin === null ? null : kept[origin]
      if (origin === null) merged.push(item)
      else if (moved?.mover === side) merged.push(moved.item)
    }
    const next = kept[gap]
    if (next && !next.mover) merged.push(next.item)
  }
  return merged
}

/** What both sides put in one gap. What both put there stands once. */
function interleaved<Item>(theirs: Placed<Item>[], mine: Placed<Item>[], rules: ListRules<Item>) {
  if (theirs.length === 0 || mine.length === 0) return [...theirs, ...mine]
  const keys = (run: Placed<Item>[]) =>
    run.map(({ item, origin }) => (origin === null ? `+${rules.key(item)}` : String(origin)))
  const shared = sharedRun(keys(theirs), keys(mine))
  const isWhole = shared.length === Math.min(theirs.length, mine.length)
  const runs: Placed<Item>[][] = []
  let [from, to] = [0, 0]
  for (const [their, my] of rules.wholeRuns && !isWhole ? [] : shared) {
    runs.push(theirs.slice(from, their), mine.slice(to, my), theirs.slice(their, their + 1))
    ;[from, to] = [their + 1, my + 1]
  }
  return [...runs, theirs.slice(from), mine.slice(to)].flat()
}
