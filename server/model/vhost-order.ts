import type { Vhost } from './config.ts'

/** The first index in config order whose position is not less than this one. */
export function indexAt(order: readonly Vhost[], position: number): number {
  let low = 0
  let high = order.length
  while (low < high) {
    const middle = (low + high) >>> 1
    if ((order[middle]?.position ?? Infinity) < position) low = middle + 1
    else high = middle
  }
  return low
}

const SMALLEST_GAP = 2 ** -20

/**
 * Gives a vhost a position at this index of an order that lacks it. Returns it, then any neighbours
 * that had to make room because repeated moves used up the gap.
 */
export function placeAt(order: readonly Vhost[], index: number, vhost: Vhost): Vhost[] {
  const low = order[index - 1]?.position ?? (order[0]?.position ?? 2) - 2
  for (let pushed = 0; ; pushed++) {
    const high = order[index + pushed]?.position
    const gap = high === undefined ? 1 : (high - low) / (pushed + 2)
    // Once neighbours must move, leave room for many more moves.
    if (gap < (pushed === 0 ? SMALLEST_GAP : 2 ** -4)) continue
    return [vhost, ...order.slice(index, index + pushed)].map((one, at) => ({
      ...one,
      position: low + gap * (at + 1),
    }))
  }
}
