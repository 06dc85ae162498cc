/**
 * The newest items of each site, within one bound for all. The longest lists give way first, so a
 * flood on one site leaves the others theirs.
 */
export class Recent<Item> {
  /** In the order of their last items. */
  private readonly lists = new Map<string, Item[]>()
  private size = 0

  constructor(
    private readonly mostForOne: number,
    private readonly mostForAll: number,
  ) {}

  add(vhostId: string, item: Item): void {
    const list = this.lists.get(vhostId) ?? []
    this.lists.delete(vhostId)
    this.lists.set(vhostId, list)
    if (list.push(item) > this.mostForOne) list.shift()
    else if (++this.size > this.mostForAll) this.shrinkTo(this.mostForAll * 0.9)
  }

  /** The items of one site, oldest first, or with none those of all, in no order. */
  of(vhostId?: string): readonly Item[] {
    return vhostId === undefined ? [...this.lists.values()].flat() : (this.lists.get(vhostId) ?? [])
  }

  private shrinkTo(size: number): void {
    const lengths = [...this.lists.values()].map(({ length }) => length)
    const sizeAt = (cap: number) => lengths.reduce((sum, length) => sum + Math.min(length, cap), 0)
    let cap = lengths.reduce((longest, length) => Math.max(longest, length), 1)
    while (cap > 1 && sizeAt(cap) > size) cap = Math.floor(cap * 0.8)
    this.size = sizeAt(cap)
    for (const [vhostId, list] of this.lists) {
      list.splice(0, Math.max(0, list.length - cap))
      if (this.size <= size) continue
      this.size -= list.length
      this.lists.delete(vhostId)
    }
  }
}
