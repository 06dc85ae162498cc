import { expect, it } from 'vitest'
import { PendingLines } from './pending-lines.ts'

const textOf = (batch: Buffer[]) => Buffer.concat(batch).toString('latin1')

it('keeps lines whole and in order, in memory that it uses again', () => {
  const pending = new PendingLines()
  for (const letter of 'abc') {
    const lines = [10, 40_000, 40_000, 200_000, 5].map((size) => `${letter.repeat(size)}\xe9\n`)
    for (const line of lines) pending.add(line)
    const batch = pending.take()
    pending.add('later\n')
    expect(textOf(batch)).toBe(lines.join(''))
    pending.giveBack(batch)
    expect(textOf(pending.take())).toBe('later\n')
  }
})

it('drops lines while too many wait', () => {
  const pending = new PendingLines()
  const taken = Array.from({ length: 500 }, () => pending.add('a'.repeat(60_000)))
  expect(taken.at(-1)).toBe(false)
  expect(textOf(pending.take())).toHaveLength(taken.filter(Boolean).length * 60_000)
  expect(pending.add('a')).toBe(true)
})
