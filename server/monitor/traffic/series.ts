import type { TrafficFilter, TrafficPoint } from '../../model/traffic.ts'
import { BUCKETS, BYTES, LATENCY_BOUNDS, type Tally } from '../../protocol/tally.ts'

export const RANGES = {
  hour: { stepMs: 60_000, steps: 60 },
  day: { stepMs: 3_600_000, steps: 24 },
}
type Range = (typeof RANGES)[TrafficFilter['range']]

/** The numbers of one step: 2xx to 5xx, bytes, and the two quantiles of latency. */
const [SENT, MEDIAN, P95, WIDTH] = [4, 5, 6, 7]
const BUCKET_COUNT = LATENCY_BOUNDS.length + 1

/** Takes the requests of a bucket to be spread evenly over it, as Prometheus does. */
function quantile(buckets: Float32Array, share: number): number {
  let rank = share * buckets.reduce((sum, count) => sum + count, 0)
  for (const [index, count] of buckets.entries()) {
    const low = LATENCY_BOUNDS[index - 1] ?? 0
    if (count > 0 && rank <= count)
      return low + ((LATENCY_BOUNDS[index] ?? low) - low) * (rank / count)
    rank -= count
  }
  return 0
}

/** The last steps of one range, in a ring of fixed size. The buckets of the open step follow it. */
class Ring {
  private readonly numbers: Float32Array
  private open = 0

  constructor(private readonly range: Range) {
    this.numbers = new Float32Array(range.steps * WIDTH + BUCKET_COUNT)
  }

  add(tally: Tally, now: number): void {
    this.advance(now)
    const at = this.offsetOf(this.open)
    for (let index = 0; index < BYTES; index++)
      this.raise(at + Math.max(index - 1, 0), tally[index])
    this.raise(at + SENT, tally[BYTES])
    for (let index = 0; index < BUCKET_COUNT; index++) {
      this.raise(this.range.steps * WIDTH + index, tally[BUCKETS + index])
    }
  }

  points(now: number): TrafficPoint[] {
    this.advance(now)
    this.noteQuantiles()
    const { steps, stepMs } = this.range
    return Array.from({ length: steps }, (_, index) => {
      const step = this.open - steps + 1 + index
      const at = this.offsetOf(step)
      const [ok = 0, moved = 0, refused = 0, failed = 0, bytes = 0, median, p95] =
        this.numbers.subarray(at, at + WIDTH)
      return {
        time: new Date(step * stepMs).toISOString(),
        requests: ok + moved + refused + failed,
        ...{ '2xx': ok, '3xx': moved, '4xx': refused, '5xx': failed, bytes },
        median: median ? Number(median.toPrecision(3)) : null,
        p95: p95 ? Number(p95.toPrecision(3)) : null,
      }
    })
  }

  private offsetOf(step: number): number {
    return (step % this.range.steps) * WIDTH
  }

  private raise(index: number, by = 0): void {
    this.numbers[index] = (this.numbers[index] ?? 0) + by
  }

  private noteQuantiles(): void {
    const buckets = this.numbers.subarray(-BUCKET_COUNT)
    this.numbers[this.offsetOf(this.open) + MEDIAN] = quantile(buckets, 0.5)
    this.numbers[this.offsetOf(this.open) + P95] = quantile(buckets, 0.95)
  }

  /** A clock that is set back leaves the open step open. */
  private advance(now: number): void {
    const step = Math.floor(now / this.range.stepMs)
    if (step <= this.open) return
    if (this.open > 0) {
      this.noteQuantiles()
      this.numbers.fill(0, -BUCKET_COUNT)
      for (let stale = Math.max(this.open, step - this.range.steps) + 1; stale <= step; stale++) {
        this.numbers.fill(0, this.offsetOf(stale), this.offsetOf(stale) + WIDTH)
      }
    }
    this.open = step
  }
}

/** The history of a site or of the server. It takes about 3 KB, whatever the traffic. */
export class Series {
  private readonly hour = new Ring(RANGES.hour)
  private readonly day = new Ring(RANGES.day)

  add(tally: Tally, now: number): void {
    this.hour.add(tally, now)
    this.day.add(tally, now)
  }

  points(range: TrafficFilter['range'], now: number): TrafficPoint[] {
    return this[range].points(now)
  }
}
