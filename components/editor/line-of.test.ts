import { expect, it } from 'vitest'
import { treeOf } from '../../test/support/short-text.ts'
import { lineOf } from './line-of.ts'

const tree = treeOf(
  '<Location /a> | Require local | </Location> | <Location /b> | Require local | </Location>',
)
const text = `<VirtualHost *:80>
  serveralias a.test
  #hostyard:begin a block
  Require all denied
  #hostyard:end
  <Location /a>
    Require local
  </Location>
  # Require nothing
  <location "/b">
    REQUIRE   local
  </location>
</VirtualHost>`

it.each([
  [{ field: 'addresses' }, 1],
  [{ field: 'serverAliases' }, 2],
  [{ field: 'documentRoot' }, null],
  [{ path: [0, 0] }, 7],
  [{ path: [1] }, 10],
  [{ path: [1, 0] }, 11],
  [{ path: [5] }, null],
])('finds %j on line %s', (place, line) => {
  expect(lineOf(text, tree, place)).toBe(line)
})
