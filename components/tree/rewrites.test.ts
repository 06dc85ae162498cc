import { expect, it } from 'vitest'
import { flagsOf, withFlags } from '../../server/directives/rewrite/syntax.ts'
import { textOf, treeOf } from '../../test/support/short-text.ts'
import { addRewrite, moveBefore, removeRewrite, rewritesIn } from './rewrites.ts'

const level = treeOf(
  'RewriteRule a A | RewriteCond x X | Foo | RewriteCond y Y | RewriteRule b B | RewriteRule c C',
)
const [first, second] = rewritesIn(level)

it('gives a rule the conditions before it, across other directives', () => {
  expect(second).toEqual({ rule: 4, conditions: [1, 3] })
})

it('removes a rule with its conditions, and leaves what stood between', () => {
  expect(textOf(removeRewrite(level, second))).toBe('RewriteRule a A | Foo | RewriteRule c C')
})

it('moves a rule with its conditions', () => {
  expect(textOf(moveBefore(level, second, first))).toBe(
    'RewriteCond x X | RewriteCond y Y | RewriteRule b B | RewriteRule a A | Foo | RewriteRule c C',
  )
})

it('turns the engine on with the first rule, but leaves rules off that were turned off', () => {
  expect(textOf(addRewrite([]))).toMatch(/^RewriteEngine On \| RewriteRule/)
  expect(textOf(addRewrite(treeOf('RewriteEngine Off | RewriteRule a A')))).toMatch(
    /^RewriteEngine Off/,
  )
})

it('reads and writes flags', () => {
  const [rule] = treeOf('RewriteRule a b [L,R=301]')
  expect(flagsOf(rule)).toEqual(['L', 'R=301'])
  expect(textOf([withFlags(rule, ['F']), withFlags(rule, [])])).toBe(
    'RewriteRule a b [F] | RewriteRule a b',
  )
})
