import { setImmediate as turn } from 'node:timers/promises'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { merged, TimeSlices } from './scheduling.ts'

it('merges sorted lists into one', () => {
  const sorted = (numbers: number[]) => numbers.toSorted((a, b) => a - b)
  const property = fc.property(fc.array(fc.array(fc.nat(20))), (lists) => {
    expect([...merged(lists.map(sorted), (a, b) => a < b)]).toEqual(sorted(lists.flat()))
  })
  fc.assert(property, { seed: 1 })
})

it('lets jobs take turns, one in each round of the event loop', async () => {
  const slices = new TimeSlices()
  let order = ''
  async function job(name: string) {
    for (let step = 0; step < 2; step++) {
      await slices.next()
      order += name
      while (!slices.isUsedUp);
    }
  }
  const jobs = ['a', 'b', 'c'].map(job)
  for (let round = 0; round < 6; round++) {
    await turn()
    order += '.'
  }
  await Promise.all(jobs)
  expect(order).toBe('a.b.c.a.b.c.')
})
