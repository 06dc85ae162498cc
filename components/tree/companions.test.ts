import { expect, it } from 'vitest'
import { textOf, treeOf } from '../../test/support/short-text.ts'
import { withCompanions } from './companions.ts'
import { directive } from './paths.ts'
import { withServingKind } from './serving.ts'

const APP = 'ProxyPass / http://a/'
const lines = (tree) => textOf(tree).replace(/#[^|]*\| /g, '')
const edit = (tree, change) => withCompanions(tree, change(tree), true)
const withOld = edit(treeOf(APP), (tree) => [...tree, directive('Redirect', '/old', '/new')])

it('follows its rule, and goes with the rule or with the proxy', () => {
  expect(lines(withOld)).toBe(`ProxyPass /old ! | ${APP} | Redirect /old /new`)
  const moved = edit(withOld, (tree) => tree.with(2, directive('Redirect', '/b', '/new')))
  expect(lines(moved)).toBe(`ProxyPass /b ! | ${APP} | Redirect /b /new`)
  expect(lines(edit(withOld, (tree) => tree.slice(0, 2)))).toBe(APP)
  expect(lines(edit(withOld, (tree) => withServingKind(tree, 'folder')))).toBe('Redirect /old /new')
})

it('is known again once it has been written out and read back', () => {
  expect(lines(edit(treeOf(textOf(withOld)), (tree) => tree.slice(0, 2)))).toBe(APP)
})

it('keeps a redirect working when its site becomes an app', () => {
  const tree = edit(treeOf('Redirect /old /new'), (all) => [...all, ...treeOf(APP)])
  expect(lines(tree)).toBe(`Redirect /old /new | ProxyPass /old ! | ${APP}`)
})

it.each([`${APP} | Redirect /old /new`, 'Header always set A b', `ProxyPass /x ! | ${APP}`])(
  'leaves %s as it is when something else is edited',
  (text) => {
    expect(textOf(edit(treeOf(text), (tree) => [...tree, directive('Foo')]))).toBe(`${text} | Foo`)
  },
)

it('adds nothing that is there already', () => {
  const text = `ProxyPass /old ! | ${APP} | Redirect /old/a /b | Header unset A | Header always set A b`
  expect(textOf(withCompanions([], treeOf(text), true))).toBe(text)
})
