/** Below this many, looking at each costs less than an index. */
export const FEW_NAMES = 16

const headOf = (pattern: string) => /^[^*?]*/.exec(pattern)?.[0] ?? ''

function tailOf(pattern: string): string {
  return pattern.slice(Math.max(pattern.lastIndexOf('*'), pattern.lastIndexOf('?')) + 1)
}

/** The places of patterns, by the literal text at one end of each. */
class EndIndex {
  private readonly exact = new Map<string, number[]>()
  private longer?: Map<string, number[]>

  constructor(
    private readonly ends: string[],
    /** The outermost `length` characters of an end. */
    private readonly cut: (end: string, length: number) => string,
  ) {
    for (const [index, end] of ends.entries()) file(this.exact, end, index)
  }

  /** Those whose end agrees with this one. If it is `open`, a wildcard follows, so theirs may be longer. */
  agreeing(end: string, open: boolean): number[][] {
    const lists = open ? [this.byShorterEnd().get(end) ?? []] : []
    for (let length = 0; length <= end.length; length++) {
      const list = this.exact.get(this.cut(end, length))
      if (list) lists.push(list)
    }
    return lists
  }

  private byShorterEnd(): Map<string, number[]> {
    if (this.longer) return this.longer
    const longer = new Map<string, number[]>()
    for (const [index, end] of this.ends.entries()) {
      for (let length = 0; length < end.length; length++) file(longer, this.cut(end, length), index)
    }
    return (this.longer = longer)
  }
}

function file(lists: Map<string, number[]>, key: string, index: number): void {
  const list = lists.get(key)
  if (list) list.push(index)
  else lists.set(key, [index])
}

/** A list of things that each have a host name or a wildcard, in lower case, and may be thousands. */
export class NameIndex<Item> {
  private ends?: { heads: EndIndex; tails: EndIndex }

  constructor(
    readonly items: readonly Item[],
    private readonly patternOf: (item: Item) => string,
  ) {}

  /** In order, every item that may share a host with this name or wildcard, and some that don't. */
  near(pattern: string): readonly Item[] {
    if (this.items.length <= FEW_NAMES) return this.items
    const { heads, tails } = (this.ends ??= this.index())
    const open = headOf(pattern) !== pattern
    const byHead = heads.agreeing(headOf(pattern), open)
    const byTail = tails.agreeing(tailOf(pattern), open)
    const size = (lists: number[][]) => lists.reduce((sum, { length }) => sum + length, 0)
    const lists = size(byHead) < size(byTail) ? byHead : byTail
    if (size(lists) > this.items.length / 2) return this.items
    return lists
      .flat()
      .sort((a, b) => a - b)
      .map((index) => this.items[index] as Item)
  }

  private index() {
    const patterns = this.items.map(this.patternOf)
    return {
      heads: new EndIndex(patterns.map(headOf), (end, length) => end.slice(0, length)),
      tails: new EndIndex(patterns.map(tailOf), (end, length) => end.slice(end.length - length)),
    }
  }
}
