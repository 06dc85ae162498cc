/** A line that hasn't ended by now is taken for a header. */
const MOST_SKIPPED = 1024 * 1024
const VERSION = / HTTP\/\d\.\d\r?$/

/**
 * Tells an overlong target from overlong headers. Node reports both alike, and the start of the
 * line may have come in an earlier read, so this goes by how the line ends.
 */
export class Overflow {
  private tail = ''
  private skipped = 0

  /** Takes what follows the point of overflow, and gives the status once that is known. */
  read(bytes: Buffer): 400 | 414 | undefined {
    const end = bytes.indexOf('\n')
    const upTo = end < 0 ? bytes.length : end
    this.tail = (this.tail + bytes.toString('latin1', Math.max(0, upTo - 16), upTo)).slice(-16)
    if (end >= 0) return VERSION.test(this.tail) ? 414 : 400
    return (this.skipped += bytes.length) > MOST_SKIPPED ? 400 : undefined
  }
}
