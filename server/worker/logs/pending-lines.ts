const CHUNK = 64 * 1024
const MOST_CHUNKS = 128
const MOST_SPARE = 16

/** Lines that wait to be written, kept off the heap in chunks that are used again. */
export class PendingLines {
  private readonly full: Buffer[] = []
  private readonly spare: Buffer[] = []
  private chunk: Buffer | null = null
  private used = 0

  /** Takes bytes. Returns false, and drops them, if too many wait already. */
  add(lines: string): boolean {
    if (this.chunk === null || this.used + lines.length > this.chunk.length) {
      if (this.full.length >= MOST_CHUNKS) return false
      this.closeChunk()
      const reused = lines.length <= CHUNK ? this.spare.pop() : undefined
      this.chunk = reused ?? Buffer.allocUnsafeSlow(Math.max(CHUNK, lines.length))
    }
    this.used += this.chunk.write(lines, this.used, 'latin1')
    return true
  }

  take(): Buffer[] {
    this.closeChunk()
    return this.full.splice(0)
  }

  /** Call it with what was taken, once that is written. */
  giveBack(batch: Buffer[]): void {
    for (const { buffer } of batch) {
      if (buffer.byteLength === CHUNK && this.spare.length < MOST_SPARE)
        this.spare.push(Buffer.from(buffer))
    }
  }

  private closeChunk(): void {
    if (this.chunk) this.full.push(this.chunk.subarray(0, this.used))
    this.chunk = null
    this.used = 0
  }
}
