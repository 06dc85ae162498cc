import { expect, it } from 'vitest'
import { remarkOfFinding, remarksOfProblem } from './remarks.ts'

it.each([
  ['edits.0.patch.addresses.1', { field: 'addresses' }],
  ['edits.0.vhost.serverName', { field: 'serverName' }],
  ['edits.0.patch.directives.2.children.0.args.1', { path: [2, 0] }],
  ['edits.1.listener.address', null],
])('places a fault in %s at %j', (field, place) => {
  const [remark] = remarksOfProblem({ errors: [{ field, message: 'Wrong.' }] }, 'mine')
  expect(remark.place).toEqual(place)
})

it.each([
  ['shop.test', { field: 'serverName' }],
  ['a.blog.test', { field: 'serverAliases' }],
  ['other.test', null],
])("shows another site's loss of %s at %j", (host, place) => {
  const finding = { code: 'name-shadowed', source: { vhostId: 'theirs' }, request: { host } }
  const names = { serverName: 'Shop.test:80', serverAliases: ['*.blog.test'] }
  expect(remarkOfFinding(finding, 'mine', names).place).toEqual(place)
})
