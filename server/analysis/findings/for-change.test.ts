import fc from 'fast-check'
import { expect, it } from 'vitest'
import { edited, surroundings, tableOf, vhost } from '../../../test/support/analysis.ts'
import { configHistories } from '../../../test/support/random-configs.ts'
import { RoutingTable } from '../../routing/table.ts'
import { allFindings, findingsForChange, missingFrom, vhostFindings } from './index.ts'

async function review(table, id, patch, around = surroundings()) {
  const { after, change } = edited(table, [{ kind: 'update', id, patch }])
  const result = await findingsForChange(table, after, change, around)
  const brief = (findings) => findings.map(({ code, source }) => `${code} ${source.vhostId}`)
  return {
    after,
    findings: brief(result.findings),
    added: brief(result.added),
    resolved: brief(result.resolved),
  }
}

it('reports what an edit does to another vhost, and its undoing', async () => {
  const table = await tableOf('Listen 80', vhost('*:80', 'a.test'), vhost('*:80', 'b.test'))
  const taken = await review(table, 'v1', { serverAliases: ['b.test'] })
  expect(taken).toMatchObject({
    findings: ['primary-catches-all v1', 'name-shadowed v2'],
    added: ['name-shadowed v2'],
    resolved: [],
  })
  expect(await vhostFindings(taken.after, 'v2', surroundings())).toMatchObject([
    { code: 'name-shadowed' },
  ])
  expect(await review(taken.after, 'v1', { serverAliases: [] })).toMatchObject({
    added: [],
    resolved: ['name-shadowed v2'],
  })
})

it('reports both ends of a loop that an edit closes', async () => {
  const table = await tableOf(
    'Listen 80',
    vhost('*:80', 'a.test', 'Redirect / http://b.test/'),
    vhost('*:80', 'b.test'),
  )
  const { added } = await review(table, 'v2', {
    directives: [{ name: 'Redirect', args: ['/', 'http://a.test/'] }],
  })
  expect(added).toEqual(['redirect-loop v2', 'redirect-loop v1'])
})

const alias = (...args) => ({ name: 'Alias', args })

it.each([
  [
    'the target of the rule in front',
    { directives: [alias('/al', '/b'), alias('/al/docs', '/c')] },
  ],
  [
    'the target of the shadowed rule',
    { directives: [alias('/al', '/a'), alias('/al/docs', '/d')] },
  ],
  ["the site's name", { serverName: 'b.test' }],
])('neither adds nor resolves a finding that a change to %s rewords', async (_, patch) => {
  const lines = ['DocumentRoot /nowhere/a.test', 'Alias /al /a', 'Alias /al/docs /c']
  const table = await tableOf('Listen 80', vhost('*:80', 'a.test', ...lines))
  expect(await review(table, 'v1', patch)).toMatchObject({
    findings: ['primary-catches-all v1', 'root-missing v1', 'rule-shadowed v1'],
    added: [],
    resolved: [],
  })
})

it.each([
  ['root-missing v2', { documentRoot: '/nowhere/else' }],
  ['rule-shadowed v2', { directives: [alias('/al', '/a'), alias('/al/other', '/c')] }],
  ['name-shadowed v2', { serverName: 'y.a.test' }],
])('adds %s where another fault takes the place of the old', async (finding, patch) => {
  const table = await tableOf(
    'Listen 80',
    vhost('*:80', 'a.test', 'ServerAlias *.a.test'),
    vhost('*:80', 'x.a.test', 'DocumentRoot /nowhere/x', 'Alias /al /a', 'Alias /al/docs /c'),
  )
  expect(await review(table, 'v2', patch)).toMatchObject({ added: [finding], resolved: [finding] })
})

it('adds the second fault of a kind while the first is reworded', async () => {
  const table = await tableOf(
    'Listen 80',
    vhost('*:80', 'a.test', 'Alias /al /a', 'Alias /al/docs /c'),
  )
  const directives = [alias('/al', '/b'), alias('/al/docs', '/c'), alias('/al/docs', '/d')]
  expect(await review(table, 'v1', { directives })).toMatchObject({
    added: ['rule-shadowed v1'],
    resolved: [],
  })
})

it('looks at no root but those of the edited vhost and the primary', async () => {
  const sites = Array.from({ length: 50 }, (_, n) =>
    vhost('*:80', `s${n}.test`, `ServerAlias *.s${n}.test`, `DocumentRoot /nowhere/s${n}`),
  )
  const around = surroundings()
  const roots = new Set()
  const stat = (path) => (roots.add(path.split('/')[2]), around.files.stat(path))
  await review(
    await tableOf('Listen 80', ...sites),
    'v21',
    { serverAliases: ['*.new.test'] },
    { ...around, files: { ...around.files, stat } },
  )
  expect([...roots].sort()).toEqual(['s0', 's20'])
})

it('adds and resolves exactly what two full checks differ by', async () => {
  const keys = (findings) =>
    new Set(findings.map(({ code, source, message }) => `${code} ${source.vhostId} ${message}`))
  const without = (a, b) => new Set([...a].filter((key) => !b.has(key)))
  const kinds = (words) => [...words].map((key) => key.split(' ', 2).join(' ')).sort()
  const property = fc.asyncProperty(
    configHistories(1),
    async ({ start, changes: [{ change }] }) => {
      const around = surroundings()
      const before = RoutingTable.from(start)
      const after = before.fork(change)
      const [was, is] = [
        { table: before, findings: await allFindings(before, around) },
        { table: after, findings: await allFindings(after, around) },
      ]
      const { added, resolved } = await findingsForChange(before, after, change, around)
      expect(keys(added)).toEqual(keys(missingFrom(was, is)))
      expect(keys(resolved)).toEqual(keys(missingFrom(is, was)))
      // Whatever else differs in words is a pair: one code on one vhost, before and after.
      const [old, current] = [keys(was.findings), keys(is.findings)]
      const [came, went] = [without(current, old), without(old, current)]
      expect([...without(keys(added), came), ...without(keys(resolved), went)]).toEqual([])
      expect(kinds(without(came, keys(added)))).toEqual(kinds(without(went, keys(resolved))))
    },
  )
  await fc.assert(property, { seed: 3, numRuns: 300 })
})
