import { expect, it } from 'vitest'
import { textOf, treeOf } from '../../test/support/short-text.ts'
import { directive, levelsWith, replaceAt, withSetting } from './paths.ts'

const nested = 'Foo 1 | <IfModule a> | <Location /x> | Header unset A | </Location> | </IfModule>'

it('replaces a nested directive and nothing else', () => {
  const tree = replaceAt(treeOf(nested), [1, 0, 0], directive('Header', 'unset', 'B'))
  expect(textOf(tree)).toBe(nested.replace('unset A', 'unset B'))
})

it('removes the sections that a removal leaves empty', () => {
  expect(textOf(replaceAt(treeOf(nested), [1, 0, 0]))).toBe('Foo 1')
})

it('keeps an emptied section that has a comment', () => {
  const tree = treeOf('# Why | <Location /x> | Header unset A | </Location>')
  expect(textOf(replaceAt(tree, [0, 0]))).toBe('# Why | <Location /x> | </Location>')
})

it('finds each level once, in any letter case', () => {
  const tree = treeOf(`header unset X | HEADER unset Y | ${nested}`)
  expect(levelsWith(tree, ['Header'])).toEqual([[], [3, 0]])
})

it('changes the use of a setting that counts, and keeps its comment', () => {
  const tree = withSetting(treeOf('AuthName a | # Why | AuthName b'), 'AuthName', ['c'])
  expect(textOf(tree)).toBe('AuthName a | # Why | AuthName c')
})
