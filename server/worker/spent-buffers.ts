const MOST_UNCOLLECTED = 4 * 1024 * 1024

let uncollected = 0

/**
 * Counts a chunk of a body that is only passing through. Node allocates each read anew, outside
 * V8's heap, and V8 would let 32 MB of them pile up. A young collection takes well under 1 ms.
 */
export function countSpent(chunk: Buffer): void {
  if ((uncollected += chunk.length) < MOST_UNCOLLECTED) return
  uncollected = 0
  globalThis.gc?.({ type: 'minor' })
}
