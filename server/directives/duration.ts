import { InvalidDirective } from './errors.ts'

const UNITS: Record<string, number> = { ms: 1, s: 1000, mi: 60_000, h: 3_600_000 }
/** Node's timers fire at once past 24.8 days. */
const LONGEST_MS = 2_000_000_000

/** In milliseconds. A bare number is seconds. */
export function parseDuration(word: string): number {
  const [, count, unit = 's'] = /^(\d+)(ms|s|mi|h)?$/.exec(word.toLowerCase()) ?? []
  if (count) return Math.min(Number(count) * (UNITS[unit] ?? 1), LONGEST_MS)
  throw new InvalidDirective(`"${word}" must be a time, such as 30 or 500ms.`)
}

export function parseTimeout(word: string): number {
  const time = parseDuration(word)
  if (time === 0) throw new InvalidDirective('A time limit must be more than 0.')
  return time
}
