import { expect, it } from 'vitest'
import { changedFields, mergeFields } from './merge.ts'

const base = { name: 'a.test', root: '/a', lines: ['one', 'two', 'three'] }

it('names only the fields that differ, whatever the order of keys', () => {
  const before = { name: 'a', rule: { name: 'Alias', args: [] } }
  const after = { name: 'b', rule: { args: [], comment: undefined, name: 'Alias' } }
  expect(changedFields(before, after)).toEqual({ name: 'b' })
})

it('keeps both edits of different fields', () => {
  expect(mergeFields(base, { ...base, name: 'b.test' }, { ...base, root: '/b' })).toEqual({
    merged: { ...base, name: 'b.test', root: '/b' },
    clashes: [],
  })
})

it.each([
  [
    'two additions at the end',
    'one two three mine',
    'one two three theirs',
    'one two three theirs mine',
  ],
  ['a removal and a change', 'two three', 'one two 3', 'two 3'],
  ['changes of neighbours', '1 two three', 'one 2 three', '1 2 three'],
  ['the same change, once', 'one 2 three', 'one 2 three four', 'one 2 three four'],
])('joins %s in a list', (_, mine, theirs, both) => {
  const withLines = (text) => ({ ...base, lines: text.split(' ') })
  expect(mergeFields(base, withLines(mine), withLines(theirs))).toEqual({
    merged: withLines(both),
    clashes: [],
  })
})

it('names a field that both changed in different ways, and keeps mine', () => {
  const mine = { name: 'mine.test', root: '/same', lines: ['one', 'mine', 'three'] }
  const theirs = { name: 'theirs.test', root: '/same', lines: ['one', 'three'] }
  expect(mergeFields(base, mine, theirs)).toEqual({ merged: mine, clashes: ['name', 'lines'] })
})
