import { expect, it } from 'vitest'
import { formatBytes } from '../../server/model/byte-size.ts'
import { byteTicks } from './byte-ticks.ts'

it.each([
  [0, '0 B, 1 B, 2 B, 3 B, 4 B'],
  [1_400_000, '0 B, 512 KiB, 1 MiB, 1.5 MiB'],
  [2_700_000, '0 B, 1 MiB, 2 MiB, 3 MiB'],
])('gives round ticks up to %i bytes', (most, ticks) => {
  expect(byteTicks(most).map(formatBytes).join(', ')).toBe(ticks)
})
