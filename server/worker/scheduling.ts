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
