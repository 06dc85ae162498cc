import { expect, it } from 'vitest'
import { edited, surroundings, tableOf, vhost } from '../../test/support/analysis.ts'
import { migrationSchema } from '../model/migration.ts'
import { planMigration } from './migration.ts'

const input = { vhostId: 'v1', from: '127.0.0.2:80', to: '192.0.2.1' }
const plan = async (table, more = {}) =>
  migrationSchema.parse(await planMigration(table, { ...input, ...more }, surroundings()))
const shared = () =>
  tableOf(
    'Listen 127.0.0.2:80',
    vhost('127.0.0.2:80', 'a.test', 'ServerAlias *.a.test w?.test'),
    vhost('127.0.0.2:80', 'b.test'),
  )
const progress = ({ stage, checks }) => [stage, ...checks.map(({ reachesVhost }) => reachesVhost)]

it('adds the new address and its listener, shows both answering, then retires the old', async () => {
  const start = await shared()
  const first = await plan(start)
  expect(progress(first)).toEqual(['old-only', true, false])
  expect(first.retireEdits).toEqual([])

  const both = edited(start, first.addEdits).after
  const second = await plan(both)
  expect(progress(second)).toEqual(['both', true, true])
  expect(second).toMatchObject({
    addEdits: [],
    dns: ['a.test', '*.a.test'].map((name) => ({ name, type: 'A', value: '192.0.2.1' })),
    warnings: [
      'Once 127.0.0.2:80 is retired, b.test becomes its primary, and gets the unknown names.',
    ],
  })

  expect(progress(await plan(edited(both, second.retireEdits).after))).toEqual([
    'new-only',
    false,
    true,
  ])
})

it('warns of an IP that this machine lacks, and of the sites that it would outrank', async () => {
  const table = await tableOf('Listen 80', vhost('*:80', 'b.test'), vhost('*:80', 'a.test'))
  const { to, dns, warnings } = await plan(table, {
    vhostId: 'v2',
    from: '*:80',
    to: '2001:db8::5',
  })
  expect([to, dns[0].type]).toEqual(['[2001:db8::5]:80', 'AAAA'])
  expect(warnings).toEqual([
    expect.stringContaining('No interface'),
    expect.stringContaining('outranks *:80, so b.test'),
  ])
})

it.each([
  { vhostId: 'none' },
  { from: '*:80' },
  { to: '*' },
  { to: 'a.test' },
  { to: '127.0.0.2' },
])('refuses %j', async (more) => {
  await expect(plan(await shared(), more)).rejects.toMatchObject({ field: Object.keys(more)[0] })
})
