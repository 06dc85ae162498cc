import { expect, it } from 'vitest'
import { DIRECTIVE_NAMES } from '../../server/apache/directive-names.ts'
import { likelyMeant } from '../../server/directives/catalog.ts'
import { ask, folderWith, tableOf, vhost } from '../support/analysis.ts'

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
  ['DirectoryIndx other.html', 200],
])('answers a section that holds %s with %i', async (line, status) => {
  const root = `DocumentRoot ${folderWith({ 'index.html': '' })}`
  const table = await tableOf(
    'Listen 80',
    vhost('*:80', 'a.test', root, '<Location />', line, '</Location>'),
  )
  expect(await ask(table, { host: 'a.test' })).toMatchObject({ status })
})
