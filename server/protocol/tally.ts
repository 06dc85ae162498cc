/** The upper bounds of the latency buckets, in milliseconds. One more bucket takes the rest. */
export const LATENCY_BOUNDS = [1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 10_000]

/**
 * Sums over some requests, as a flat list that is cheap to add to and to send: the count of each
 * class of status from 1xx to 5xx, the bytes, the milliseconds, and the count of each bucket.
 */
export type Tally = number[]

export const BYTES = 5
export const MILLISECONDS = 6
export const BUCKETS = 7
const TALLY_LENGTH = BUCKETS + LATENCY_BOUNDS.length + 1

const EMPTY: Tally = Array.from({ length: TALLY_LENGTH }, () => 0)

export function emptyTally(): Tally {
  return EMPTY.slice()
}

/** With null for `milliseconds`, the request doesn't count towards latency. */
export function addRequest(
  tally: Tally,
  status: number,
  bytes: number,
  milliseconds: number | null,
) {
  const statusClass = Math.min(Math.floor(status / 100), 5) - 1
  tally[statusClass] = (tally[statusClass] ?? 0) + 1
  tally[BYTES] = (tally[BYTES] ?? 0) + bytes
  if (milliseconds === null) return
  let bucket = BUCKETS
  while (milliseconds > (LATENCY_BOUNDS[bucket - BUCKETS] ?? Infinity)) bucket++
  tally[bucket] = (tally[bucket] ?? 0) + 1
  tally[MILLISECONDS] = (tally[MILLISECONDS] ?? 0) + milliseconds
}

export function addTally(sum: Tally, other: Tally): void {
  for (let index = 0; index < TALLY_LENGTH; index++) {
    sum[index] = (sum[index] ?? 0) + (other[index] ?? 0)
  }
}
