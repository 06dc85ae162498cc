import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import {
  ask,
  edited,
  folderWith,
  surroundings,
  tableOf,
  vhost,
} from '../../../test/support/analysis.ts'
import { findingCases } from '../../../test/support/finding-cases.ts'
import { layOut, recordedCases } from '../../../test/support/recorded-answers.ts'
import { importConfig } from '../../apache/import.ts'
import { findingCodes, findingSchema } from '../../model/finding.ts'
import { RoutingTable } from '../../routing/table.ts'
import { createPlanFiles } from '../plan-files.ts'
import { allFindings, withLines } from './index.ts'

async function setUp(lines) {
  const root = folderWith({
    'site/index.html': 'Site',
    'guarded/index.html': 'Secret',
    'guarded/.htaccess': 'Require all denied',
  })
  return tableOf('Listen 80', ...lines.map((line) => line.replaceAll('@', root)))
}

async function findingsIn(table, code) {
  return (await allFindings(table, surroundings())).filter((one) => one.code === code)
}

const WITHOUT_FIX = [
  'redirect-loop',
  'wrong-context',
  'log-format-unknown',
  'limit-unusable',
  'undefined-variable',
  'unsupported-directive',
]

describe.each(findingCases)(
  '$code: $says',
  ({ code, severity = 'warning', fires, says, count = 1, source = {}, shows, fixed, misses }) => {
    it('fires', async () => {
      const table = await setUp(fires)
      const findings = await findingsIn(table, code)
      expect(findings).toHaveLength(count)
      expect(findingSchema.parse(findings[0])).toMatchObject({
        severity,
        source,
        message: expect.stringContaining(says),
      })
      if (shows) expect(await ask(table, findings[0].request)).toMatchObject(shows)
    })

    it.each(misses.map((lines, index) => [index + 1, lines]))(
      'spares near miss %i',
      async (_, lines) => {
        expect(await findingsIn(await setUp(lines), code)).toEqual([])
      },
    )

    if (WITHOUT_FIX.includes(code)) return
    it('is resolved by its fix', async () => {
      const table = await setUp(fires)
      const [{ fix, request }] = await findingsIn(table, code)
      await createPlanFiles({ folders: fix.folders ?? [] }, surroundings().files)
      const { after } = edited(table, fix.edits)
      const left = await allFindings(after, surroundings())
      expect(left.filter((one) => one.code === code || one.severity === 'error')).toEqual([])
      if (fixed) expect(await ask(after, request)).toMatchObject(fixed)
    })
  },
)

describe('hostname-address', () => {
  const withName = async (patch) =>
    edited(await tableOf('Listen 80', vhost('192.0.2.1:80', null)), [
      { kind: 'update', id: 'v1', patch },
    ]).after

  it.each([
    ['warning', { addressNames: [{ name: 'a.test', address: '192.0.2.1:80' }] }],
    [
      'error',
      { addressNames: [{ name: 'a.test', address: null }], addresses: ['*:80'], enabled: false },
    ],
  ])('is a %s, and its fix makes the name the ServerName on *', async (severity, patch) => {
    const table = await withName(patch)
    const [finding] = await findingsIn(table, 'hostname-address')
    expect(finding.severity).toBe(severity)
    const { after } = edited(table, finding.fix.edits)
    expect(after.vhost('v1')).toMatchObject({
      addresses: ['*:80'],
      serverName: 'a.test',
      enabled: true,
    })
    expect(await findingsIn(after, 'hostname-address')).toEqual([])
  })

  it('spares an IP', async () => {
    expect(await findingsIn(await withName({}), 'hostname-address')).toEqual([])
  })
})

it('reports a listener that stands twice once, and its fix keeps one', async () => {
  const table = (await tableOf('Listen 80')).fork({
    listeners: [{ address: '*:80' }, { address: '*:80' }],
    put: [],
    remove: [],
  })
  const findings = await findingsIn(table, 'duplicate-listener')
  expect(findings).toHaveLength(1)
  expect(edited(table, findings[0].fix.edits).after.listeners).toEqual([{ address: '*:80' }])
})

it.each([
  ['name-shadowed', 'the same name', ['dup.test'], ['dup.test']],
  [
    'name-shadowed',
    'the same wildcard',
    ['a.test', 'ServerAlias *.w.test'],
    ['b.test', 'ServerAlias *.w.test'],
  ],
  [
    'name-shadowed',
    "a wildcard over the conflicting's name",
    ['a.test', 'ServerAlias *.example'],
    ['b.example', 'ServerAlias *.test'],
  ],
  [
    'server-path-shadowed',
    'the same path',
    ['a.test', 'ServerPath /p'],
    ['b.test', 'ServerPath /p'],
  ],
])(
  'offers no move for %s with %s, which would shadow the conflicting',
  async (code, _, first, second) => {
    const table = await setUp([vhost('*:80', ...first), vhost('*:80', ...second)])
    expect((await findingsIn(table, code)).map(({ fix }) => fix)).toEqual([undefined])
  },
)

it('says nothing of a disabled vhost', async () => {
  const table = await setUp([vhost('*:81', '*.a.test', 'DocumentRoot @/nowhere')])
  const { after } = edited(table, [{ kind: 'update', id: 'v1', patch: { enabled: false } }])
  expect(await allFindings(after, surroundings())).toEqual([])
})

it('gives a finding the line of the alias at fault', async () => {
  const text = [
    'Listen 80',
    vhost('*:80', 'a.test'),
    vhost('*:80', 'b.test', 'ServerAlias c.test', 'ServerAlias a.test'),
  ].join('\n')
  const { config, sourceMap } = await importConfig({ text })
  expect(
    withLines(await findingsIn(RoutingTable.from(config), 'name-shadowed'), sourceMap),
  ).toMatchObject([{ line: 8 }])
})

it.each(recordedCases('classic-setups'))(
  'finds nothing above info in the classic setup $name',
  async (setup) => {
    const root = folderWith()
    const { config } = await importConfig({ text: layOut(setup, root) }, { dialect: '1.3' })
    const findings = await allFindings(RoutingTable.from(config), surroundings())
    expect(findings.filter(({ severity }) => severity !== 'info')).toEqual([])
  },
)

it('has an entry in the docs for every code', () => {
  const docs = readFileSync(new URL('../../../docs/findings.md', import.meta.url), 'utf8')
  expect(findingCodes.filter((code) => !docs.includes(`\n### ${code}\n`))).toEqual([])
})
