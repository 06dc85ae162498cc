import { expect, it } from 'vitest'
import { allFindings } from '../../server/analysis/findings/index.ts'
import { DIRECTIVE_NAMES } from '../../server/apache/directive-names.ts'
import { likelyMeant } from '../../server/directives/catalog.ts'
import { ask, folderWith, surroundings, tableOf, vhost } from '../support/analysis.ts'

it.each([
  ['Requier', 'Require'],
  ['requir', 'Require'],
  ['Requirre', 'Require'],
  ['Dany', 'Deny'],
  ['DirectoryIndx', 'DirectoryIndex'],
  ['Is', undefined],
  ['Reqwyre', undefined],
])('takes %s for %s', (typed, meant) => {
  expect(likelyMeant(typed)?.name).toBe(meant)
})

it("takes none of Apache's own directives for a misspelt guard", () => {
  const names = DIRECTIVE_NAMES.trim().split(/\s+/)
  expect(names.length).toBeGreaterThan(100)
  expect(names.filter((name) => likelyMeant(name)?.guards)).toEqual([])
})

it.each([
  ['Requier all denied', 403],
  ['RewriteEngin On', 403],
  ['AllowOveride All', 403],
  ['DirectoryIndx other.html', 200],
])('answers a section that holds %s with %i', async (line, status) => {
  const root = `DocumentRoot ${folderWith({ 'index.html': '' })}`
  const table = await tableOf(
    'Listen 80',
    vhost('*:80', 'a.test', root, '<Location />', line, '</Location>'),
  )
  expect(await ask(table, { host: 'a.test' })).toMatchObject({ status })
})

it('warns of a slip, and only informs of a directive that it has never heard of', async () => {
  const table = await tableOf('Listen 80', vhost('*:80', 'a.test', 'DocumentRot /srv', 'Wombat On'))
  const all = await allFindings(table, surroundings())
  expect(all.filter(({ code }) => code === 'unsupported-directive')).toMatchObject([
    { severity: 'warning', message: expect.stringContaining('Did you mean DocumentRoot?') },
    { severity: 'info' },
  ])
})
