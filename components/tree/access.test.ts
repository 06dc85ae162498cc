import { expect, it } from 'vitest'
import { textOf, treeOf } from '../../test/support/short-text.ts'
import { accessLevels, readRule, requireAlso, withRuleKind } from './access.ts'
import { directive } from './paths.ts'

it.each([
  ['require NOT ip 10.1 10.2', 'Require not ip', ['10.1', '10.2']],
  ['Require all Denied', 'Require all denied', []],
  ['allow from all', 'Allow from', ['all']],
  ['Order deny,allow', 'Order', ['deny,allow']],
])('reads %s', (text, kind, values) => {
  expect(readRule(treeOf(text)[0])).toEqual({ kind, values })
})

it.each([
  ['Foo', 'Foo | Require local'],
  ['Require all granted | Foo', 'Require local | Foo'],
  ['Require user a', '<RequireAll> | Require user a | Require local | </RequireAll>'],
  [
    '<RequireAll> | Require user a | </RequireAll>',
    '<RequireAll> | Require user a | Require local | </RequireAll>',
  ],
  [
    'Require user a | Foo | Require env b',
    '<RequireAll> | <RequireAny> | Require user a | Require env b | </RequireAny> | Require local | </RequireAll> | Foo',
  ],
])('narrows %s, and never widens it', (text, narrowed) => {
  expect(textOf(requireAlso(treeOf(text), directive('Require', 'local')))).toBe(narrowed)
})

it('gives a negated rule the group and the grant that Apache wants', () => {
  const tree = treeOf('<Location /> | Require ip 10.1 | </Location>')
  expect(textOf(withRuleKind(tree, [0, 0], 'Require not ip', ['10.1']))).toBe(
    '<Location /> | <RequireAll> | Require all granted | Require not ip 10.1 | </RequireAll> | </Location>',
  )
})

it('counts a group as part of its list', () => {
  const tree = treeOf('<Location /> | <RequireAll> | Require local | </RequireAll> | </Location>')
  expect(accessLevels(tree)).toEqual([[0]])
})
