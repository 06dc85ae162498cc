import { expect, it } from 'vitest'
import { mayOverlap, sampleName } from './sample-name.ts'

it.each([
  [['*.b.test'], [], 'x.b.test'],
  [['*.b.test'], ['x.b.test'], 'y.b.test'],
  [['www.*', '*.test'], [], 'www.test'],
  [['*.test'], ['?.test', '??.test'], 'xxx.test'],
  [['a*.test'], ['a?*.test'], 'a.test'],
  [['?.test', 'b.*'], [], 'b.test'],
  [['*.b.test'], ['*.test'], null],
  [['*.a.test', '*.b.test'], [], null],
  [['*'], ['?', '??*'], null],
])('samples %j without %j as %s', (include, exclude, name) => {
  expect(sampleName(include, exclude)).toBe(name)
})

it('rules out only wildcards whose ends disagree', () => {
  expect(mayOverlap('*.a.test', '*.b.test')).toBe(false)
  expect(mayOverlap('a?', 'abc')).toBe(false)
  expect(mayOverlap('www.*', '*.test')).toBe(true)
  expect(mayOverlap('?.test', 'a.test')).toBe(true)
})
