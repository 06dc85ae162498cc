const MOST_WAITING = 256
const LONGEST_WAIT_MS = 5000

/** Bounds how many scripts run at once. A few more may wait a little, in order. */
export class Slots {
  private taken = 0
  private readonly waiting = new Set<(granted: boolean) => void>()

  /** Whether a slot was had, which must then be released. */
  async take(limit: number): Promise<boolean> {
    if (this.taken < limit) {
      this.taken++
      return true
    }
    if (this.waiting.size >= MOST_WAITING) return false
    return new Promise((resolve) => {
      const settle = (granted: boolean) => {
        clearTimeout(timer)
        this.waiting.delete(settle)
        resolve(granted)
      }
      const timer = setTimeout(settle, LONGEST_WAIT_MS, false)
      this.waiting.add(settle)
    })
  }

  release(): void {
    const [next] = this.waiting
    if (next) next(true)
    else this.taken--
  }
}
