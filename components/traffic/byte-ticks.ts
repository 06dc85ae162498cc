/** Ticks from 0 to at least `most`, a power of two apart, so that they are round in KiB or MiB. */
export function byteTicks(most: number): number[] {
  const step = 2 ** Math.ceil(Math.log2(Math.max(most, 4) / 4))
  return Array.from({ length: Math.ceil(Math.max(most, 4) / step) + 1 }, (_, at) => at * step)
}
