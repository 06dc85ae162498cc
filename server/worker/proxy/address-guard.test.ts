import { expect, it } from 'vitest'
import { arrivesAt } from './address-guard.ts'

it.each([
  ['127.0.0.1', '127.0.0.1', true],
  ['::ffff:7f00:1', '127.0.0.1', true],
  ['0.0.0.0', '127.0.0.1', true],
  ['::', '::1', true],
  ['127.0.0.2', '127.0.0.1', false],
  ['127.0.0.2', '0.0.0.0', true],
  ['::1', '*', true],
  ['127.0.0.1', 'localhost', true],
  ['198.51.100.77', '*', false],
])('says whether %s arrives at a socket bound to %s', (dialled, bound, reaches) => {
  expect(arrivesAt(dialled, bound)).toBe(reaches)
})
