import { expect, it } from 'vitest'
import { afterFailure, afterSuccess, blankRecord, nextAttempt } from './schedule.ts'

const MINUTE = 60_000
const DAY = 1440 * MINUTE
const held = { names: ['a.test'], notBefore: 10 * DAY, notAfter: 100 * DAY, standIn: false }
const record = { ...blankRecord, source: 'acme', names: ['a.test'], held }
const failure = { cause: 'other', message: '', nextStep: '', detail: null }

it('renews 60 days into 90, and never an upload', () => {
  expect(nextAttempt(record)).toBe(70 * DAY)
  expect(nextAttempt({ ...record, source: 'upload' })).toBe(Infinity)
})

it.each([
  { names: ['a.test', 'b.test'] },
  { asked: 'same-key' },
  { held: { ...held, standIn: true } },
])('is due at once with %j', (change) => expect(nextAttempt({ ...record, ...change })).toBe(0))

it('doubles its pause up to six hours, and starts afresh after a success', () => {
  const now = 70 * DAY
  let failed = record
  const pauses = Array.from({ length: 10 }, () => {
    failed = afterFailure(failed, failure, now)
    return (nextAttempt(failed) - now) / MINUTE
  })
  expect(pauses).toEqual([2, 4, 8, 16, 32, 64, 128, 256, 360, 360])
  const renewed = afterSuccess(failed, { ...held, notBefore: now, notAfter: now + 90 * DAY }, now)
  expect(renewed.failures).toBe(0)
  expect(nextAttempt(renewed)).toBe(130 * DAY)
})

it("doesn't order in a loop when a new certificate looks old", () => {
  expect(nextAttempt(afterSuccess(record, held, 500 * DAY))).toBe(500.25 * DAY)
})
