const MOST_UNCOLLECTED = 4 * 1024 * 1024

/**
 * Counts the chunks of bodies that only pass through a worker. Node allocates each read anew, outside
 * V8's heap, and V8 would let 32 MB of them pile up. A young collection takes well under 1 ms.
 */
export class SpentBuffers {
  private uncollected = 0

  count(chunk: Buffer): void {
    if ((this.uncollected += chunk.length) < MOST_UNCOLLECTED) return
    this.uncollected = 0
    globalThis.gc?.({ type: 'minor' })
  }
}
