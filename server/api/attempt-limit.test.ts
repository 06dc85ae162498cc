import { expect, it } from 'vitest'
import { AttemptLimit } from './attempt-limit.ts'

function failTenTimes(limit: AttemptLimit, ip: string) {
  for (let count = 0; count < 10; count++) expect(limit.begin(ip)).toHaveProperty('forgive')
}

it('makes one client wait out a quarter of an hour after ten failures', () => {
  let now = 0
  const limit = new AttemptLimit(() => now)
  failTenTimes(limit, '192.0.2.1')
  now = 60_000
  expect(limit.begin('192.0.2.1')).toEqual({ waitSeconds: 14 * 60 })
  expect(limit.begin('192.0.2.2')).toHaveProperty('forgive')
  now = 15 * 60_000
  expect(limit.begin('192.0.2.1')).toHaveProperty('forgive')
})

it("doesn't count attempts that succeed", () => {
  const limit = new AttemptLimit()
  for (let count = 0; count < 30; count++) limit.begin('192.0.2.1').forgive()
  failTenTimes(limit, '192.0.2.1')
})

it('counts an IPv6 network as one client', () => {
  const limit = new AttemptLimit()
  failTenTimes(limit, '2001:db8::1')
  expect(limit.begin('2001:db8::2')).toHaveProperty('waitSeconds')
  expect(limit.begin('2001:db8:0:1::1')).toHaveProperty('forgive')
})
