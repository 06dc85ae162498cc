import { describe, expect, it } from 'vitest'
import { ask, edited, surroundings, tableOf, vhost } from '../../test/support/analysis.ts'
import { matrixQuerySchema, matrixSchema } from '../model/matrix.ts'
import { mapQuerySchema, routingMapSchema } from '../model/routing-map.ts'
import { mapGroup, rolesOf, routingMap, servedBy } from './map.ts'
import { routingMatrix } from './matrix.ts'

const mapOf = (table, query = {}) =>
  routingMapSchema.parse(routingMap(table, mapQuerySchema.parse(query), surroundings()))
const matrixOf = (table, query = {}) =>
  matrixSchema.parse(routingMatrix(table, matrixQuerySchema.parse(query), surroundings()))
const mixed = () =>
  tableOf(
    'Listen 80',
    'Listen 127.0.0.1:80',
    'Listen 81',
    vhost('*:80', 'a.test', 'ServerAlias *.a.test'),
    vhost('*:80', 'x.a.test'),
    vhost('192.0.2.1:80 127.0.0.2:80', 'b.test'),
    vhost('192.0.2.1:80', 'c.test'),
    vhost('*:82', 'd.test'),
  )
const many = () =>
  tableOf('Listen 80', ...Array.from({ length: 30 }, (_, n) => vhost('*:80', `s${n + 1}.test`)))

describe('the routing map', () => {
  it('leads each listener to its groups, and the rest to the main server', async () => {
    expect(mapOf(await mixed()).listeners).toEqual([
      {
        address: '*:80',
        coveredBy: null,
        routes: [
          { label: '192.0.2.1:80', group: '192.0.2.1:80' },
          { label: '127.0.0.2:80', group: '127.0.0.2:80' },
          { label: 'any other IP on port 80', group: '*:80' },
        ],
      },
      { address: '127.0.0.1:80', coveredBy: '*:80', routes: [] },
      { address: '*:81', coveredBy: null, routes: [{ label: 'any IP on port 81', group: null }] },
    ])
  })

  it('lists the best address first, and its vhosts in match order with their roles', async () => {
    const table = await mixed()
    expect(
      mapOf(table).groups.map(({ address, vhosts }) => [
        address,
        ...vhosts.map(({ label, role }) => `${label} ${role}`),
      ]),
    ).toEqual([
      ['192.0.2.1:80', 'b.test primary', 'c.test name-based'],
      ['127.0.0.2:80', 'b.test ip-based'],
      ['*:80', 'a.test default', 'x.a.test name-based'],
      ['*:82', 'd.test default'],
    ])
    expect(rolesOf(table, table.vhost('v3')).map(({ role }) => role)).toEqual([
      'primary',
      'ip-based',
    ])
  })

  it('says what nothing reaches, and why', async () => {
    const { after } = edited(await mixed(), [
      { kind: 'update', id: 'v4', patch: { enabled: false } },
    ])
    expect(mapOf(after).unreachable.map(({ label, reason }) => [label, reason])).toEqual([
      ['x.a.test', 'Earlier vhosts on *:80 take all its names: x.a.test goes to a.test.'],
      ['d.test', 'Nothing listens on *:82.'],
      ['c.test', 'It is disabled.'],
    ])
  })

  it('gives requests that the engine sends where the map says', async () => {
    const table = await mixed()
    const map = mapOf(table)
    const reached = map.groups.flatMap(({ vhosts }) => vhosts).filter(({ request }) => request)
    expect(reached).toHaveLength(4)
    for (const { id, request } of reached) expect((await ask(table, request)).vhost.id).toBe(id)
    expect(await ask(table, map.main.request)).toMatchObject({ listening: true, vhost: null })
  })

  it('collapses a large group, keeps the vhost in focus, and pages the rest', async () => {
    const table = await many()
    const [{ total, vhosts }] = mapOf(table, { perGroup: 2, focus: 'v20' }).groups
    expect([total, vhosts.map(({ order }) => order)]).toEqual([30, [1, 2, 20]])
    const page = mapGroup(table, { address: '*:80', offset: 28, limit: 5 }, surroundings())
    expect(page.vhosts.map(({ label }) => label)).toEqual(['s29.test', 's30.test'])
  })

  it.each([
    [[], ['folder / /srv/main']],
    [
      ['DocumentRoot /srv/a', 'Alias /i /srv/i', 'Redirect 301 /o http://b.test/o'],
      ['redirect /o http://b.test/o', 'folder /i /srv/i', 'folder / /srv/a'],
    ],
    [['Alias /i /srv/i', 'ProxyPass / http://127.0.0.1:1/'], ['upstream / http://127.0.0.1:1/']],
    [
      ['Alias /i /srv/i', 'ProxyPass /i !', 'ProxyPass / http://127.0.0.1:1/'],
      ['folder /i /srv/i', 'upstream / http://127.0.0.1:1/'],
    ],
    [
      ['RewriteEngine On', 'RewriteRule ^/(.*)$ https://a.test/$1 [R=301,L]'],
      ['redirect / https://a.test/$1'],
    ],
    [['RewriteRule ^ - [F]'], ['folder / /srv/main']],
    [['VirtualDocumentRoot /srv/%1'], ['folder / /srv/%1']],
    [['VirtualDocumentRoot /srv/%1', 'VirtualDocumentRoot none'], ['folder / /srv/main']],
    [['AliasMatch .* /srv/page.html'], ['page / /srv/page.html']],
    [['<IfModule mod_alias.c>', 'Redirect 404 /', '</IfModule>'], ['refusal / 404']],
  ])('says what %j serves', async (lines, served) => {
    const table = await tableOf('DocumentRoot /srv/main', vhost('*:80', 'a.test', ...lines))
    expect(
      servedBy(table, table.vhost('v1')).map(
        ({ kind, path, target }) => `${kind} ${path} ${target}`,
      ),
    ).toEqual(served)
  })
})

describe('the matrix', () => {
  it('names who answers each host on each IP and port', async () => {
    const { columns, rows } = matrixOf(await mixed())
    expect(columns.map(({ label }) => label)).toEqual([
      '192.0.2.1:80',
      '127.0.0.2:80',
      '*:80',
      '*:81',
    ])
    const row = (label) =>
      rows.find((one) => one.label === label).cells.map(({ vhost, by }) => `${vhost?.label} ${by}`)
    expect(row('c.test')).toEqual([
      'c.test name',
      'b.test primary',
      'a.test primary',
      'undefined main-server',
    ])
    expect(row('*.a.test')[2]).toBe('a.test name')
    expect(row('unknown name')).toEqual([
      'b.test primary',
      'b.test primary',
      'a.test primary',
      'undefined main-server',
    ])
    expect(row('no Host')).toEqual(row('unknown name'))
  })

  it('searches and pages the names, and ends each page with the two that always apply', async () => {
    const { rows, totalRows } = matrixOf(await many(), { search: 'S2', offset: 1, limit: 2 })
    expect([totalRows, rows.map(({ label }) => label)]).toEqual([
      11,
      ['s20.test', 's21.test', 'unknown name', 'no Host'],
    ])
  })
})
