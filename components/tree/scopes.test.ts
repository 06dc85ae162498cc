import { expect, it } from 'vitest'
import { textOf, treeOf } from '../../test/support/short-text.ts'
import { directive } from './paths.ts'
import { editScope } from './scopes.ts'

const admin = '<Location /admin> | Require local | </Location>'
const addTo = (target) =>
  textOf(
    editScope(treeOf(admin), { section: 'Location', target }, (level) => [
      ...level,
      directive('Foo'),
    ]),
  )

it('adds to the section that is there', () => {
  expect(addTo('/admin')).toBe('<Location /admin> | Require local | Foo | </Location>')
})

it('puts a wider section before a narrower one, which it would otherwise undo', () => {
  expect(addTo('/')).toBe(`<Location /> | Foo | </Location> | ${admin}`)
})

it('puts a narrower section last', () => {
  expect(addTo('/admin/x')).toBe(`${admin} | <Location /admin/x> | Foo | </Location>`)
})
