import { expect, it } from 'vitest'
import { edited, surroundings, tableOf, vhost } from '../../../test/support/analysis.ts'
import { allFindings } from './index.ts'

it.each([
  ['s.test, t.test', ['s.test', 't.test']],
  ['s.test,t.test', ['s.test', 't.test']],
  ['s.test , t.test', ['s.test', 't.test']],
  ['https://s.test/a,b', ['s.test']],
  ['s.test:80', ['s.test']],
  ['*.s.test [::1]', null],
])('mends ServerAlias %s', async (aliases, mended) => {
  const table = await tableOf('Listen 80', vhost('*:80', 'a.test', `ServerAlias ${aliases}`))
  const all = await allFindings(table, surroundings())
  const found = all.filter(({ code }) => code === 'name-unusable')
  expect(
    found.map(({ fix }) => edited(table, fix.edits).after.config().vhosts[0].serverAliases),
  ).toEqual(mended ? [mended] : [])
})
