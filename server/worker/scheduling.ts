/**
 * Gathers work until every connection that is ready has been read, and then does it all. That keeps
 * each part of a request warm in the CPU's caches, and wakes a peer once for many writes.
 */
export function batched<T>(work: (item: T) => void): (item: T) => void {
  let items: T[] = []
  const flush = () => {
    const batch = items
    items = []
    for (const item of batch) work(item)
  }
  return (item) => {
    if (items.push(item) === 1) setImmediate(flush)
  }
}

const SLICE_MS = 4

/**
 * Shares the event loop between requests and long jobs. However many jobs there are, one runs for
 * one slice between two polls of the connections.
 */
export class TimeSlices {
  private readonly waiting: (() => void)[] = []
  private endsAt = 0

  /** Whether a job must wait for `next` before it goes on. */
  get isUsedUp(): boolean {
    return performance.now() >= this.endsAt
  }

  next(): Promise<void> {
    return new Promise((resolve) => {
      if (this.waiting.push(resolve) === 1) setImmediate(() => this.grant())
    })
  }

  private grant(): void {
    this.endsAt = performance.now() + SLICE_MS
    this.waiting.shift()?.()
    if (this.waiting.length > 0) setImmediate(() => this.grant())
  }
}

/** Merges sorted lists as their items are asked for, so that a long sort is no one step. */
export function* merged<T>(lists: T[][], precedes: (a: T, b: T) => boolean): Generator<T> {
  if (lists.length <= 1) return yield* lists[0] ?? []
  const left = merged(lists.slice(0, lists.length >> 1), precedes)
  const right = merged(lists.slice(lists.length >> 1), precedes)
  let waiting = right.next()
  for (const item of left) {
    for (; !waiting.done && precedes(waiting.value, item); waiting = right.next())
      yield waiting.value
    yield item
  }
  for (; !waiting.done; waiting = right.next()) yield waiting.value
}
