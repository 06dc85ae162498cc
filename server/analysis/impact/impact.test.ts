import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { edited, folderWith, surroundings, tableOf, vhost } from '../../../test/support/analysis.ts'
import {
  configHistories,
  isListening,
  REQUESTS,
  scanForVhost,
} from '../../../test/support/random-configs.ts'
import { RoutingTable } from '../../routing/table.ts'
import { parseDirectives } from '../../syntax/parse.ts'
import { impactOf } from './index.ts'

function impactFor(table, ...edits) {
  const { after, change } = edited(table, edits)
  return impactOf(table, after, change, surroundings())
}
const messagesFor = async (...args) =>
  (await impactFor(...args)).impact.map(({ message }) => message)
const update = (id, patch) => ({ kind: 'update', id, patch })
const rules = (id, text) =>
  update(id, { directives: parseDirectives(text).map(({ name, args }) => ({ name, args })) })
const twoSites = () =>
  tableOf(
    'Listen 80',
    vhost('*:80', 'blog.test'),
    vhost('*:80', 'shop.test', 'ServerAlias *.b.test'),
  )

describe('impact', () => {
  it.each([
    ['Options -Indexes', 'a.test/uploads/ on *:80: was 200, will be 403'],
    [
      'RewriteEngine On\nRewriteCond %{HTTP_HOST} ^www[.]\nRewriteRule ^ http://a.test/ [R=301]',
      'www.a.test on *:80: was 200, will be 301 to http://a.test/',
    ],
  ])('lists what %s changes', async (text, message) => {
    const root = `DocumentRoot ${folderWith({ 'uploads/a.png': '' })}`
    const site = vhost('*:80', 'a.test', 'ServerAlias *.a.test', root)
    const table = await tableOf('Listen 80', 'Options Indexes FollowSymLinks', site)
    expect(await messagesFor(table, rules('v1', text))).toContain(message)
  })

  it.each([
    ['', 'AllowOverride All', '/z/staff/: was 403'],
    ['/app', 'FallbackResource /app/index.html', '/app/no-such-page: was 200'],
  ])('lists what is lost with the section of "%s" that holds %s', async (folder, line, lost) => {
    const root = folderWith({
      ...Object.fromEntries(['app', 'b', 'c', 'z/staff'].map((name) => [`${name}/index.html`, ''])),
      'z/staff/.htaccess': 'Require all denied',
    })
    const section = [`<Directory ${root}${folder}>`, line, '</Directory>']
    const table = await tableOf(
      'Listen 80',
      vhost('*:80', 'a.test', `DocumentRoot ${root}`, ...section),
    )
    const messages = await messagesFor(table, update('v1', { directives: [] }))
    expect(messages.join('\n').replaceAll(' on *:80', '')).toContain(`a.test${lost}`)
  })

  it('puts a name taken from another site before a new one', async () => {
    const table = await tableOf(
      'Listen 80',
      vhost('*:80', 'first.test'),
      vhost('*:80', 'blog.test'),
      vhost('*:80', 'shop.test', 'ServerAlias *.b.test'),
    )
    const { impact } = await impactFor(
      table,
      update('v2', { serverAliases: ['new.test', 'x.b.test'] }),
    )
    expect(impact.map(({ message, sideEffect }) => [message, sideEffect])).toEqual([
      ['x.b.test on *:80: was shop.test, will be blog.test', true],
      ['new.test on *:80: was first.test, will be blog.test', false],
    ])
  })

  it('lists nothing when every answer stays', async () => {
    const table = await twoSites()
    expect(
      await impactFor(
        table,
        update('v2', { note: 'Ours', serverAliases: ['*.b.test', 'a.b.test'] }),
      ),
    ).toEqual({ impact: [], truncated: false })
  })

  it('shows the unknown names and no Host going to a new primary', async () => {
    expect(await messagesFor(await twoSites(), { kind: 'move', id: 'v2', before: 'v1' })).toEqual([
      'unknown.invalid on *:80: was blog.test, will be shop.test',
      'A request with no Host on *:80: was blog.test, will be shop.test',
    ])
  })

  it('finds the names where two wildcards meet', async () => {
    expect(await messagesFor(await twoSites(), update('v1', { serverAliases: ['www.*'] }))).toEqual(
      ['www.b.test on *:80: was shop.test, will be blog.test'],
    )
  })

  it('shows what a vhost on an IP takes from those on *', async () => {
    const create = { kind: 'create', vhost: { addresses: ['192.0.2.1:80'], serverName: 'ip.test' } }
    expect(await messagesFor(await twoSites(), create)).toContain(
      'shop.test on 192.0.2.1:80: was shop.test, will be ip.test',
    )
  })

  it('shows every site that loses its listener', async () => {
    const messages = await messagesFor(await twoSites(), {
      kind: 'remove-listener',
      address: '*:80',
    })
    expect(messages).toContain('x.b.test on *:80: was shop.test, will be refused, with no listener')
    expect(messages).toContain(
      'blog.test on *:80: was blog.test, will be refused, with no listener',
    )
  })

  it('probes the prefixes and patterns of old and new rules', async () => {
    const table = await tableOf(
      'Listen 80',
      vhost('*:80', 'a.test'),
      vhost('*:80', 'b.test', 'Redirect /old http://c.test/'),
    )
    expect(
      await messagesFor(table, rules('v2', 'RedirectMatch 301 ^/item/(\\d+)$ http://c.test/$1')),
    ).toEqual([
      'b.test/old on *:80: was 302 to http://c.test/, will be 404',
      'b.test/item/1 on *:80: was 404, will be 301 to http://c.test/1',
    ])
  })

  it('shows the files of a root that changes', async () => {
    const root = folderWith({ 'old/page.html': 'old', 'new/': '' })
    const table = await tableOf('Listen 80', vhost('*:80', 'a.test', `DocumentRoot ${root}/old`))
    expect(await messagesFor(table, update('v1', { documentRoot: `${root}/new` }))).toContain(
      `a.test/page.html on *:80: was 200 with ${root}/old/page.html, will be 404`,
    )
  })

  it('shows a change that only other clients would notice', async () => {
    const table = await twoSites()
    const directives = [
      { name: 'Location', args: ['/admin'], children: [{ name: 'Require', args: ['local'] }] },
    ]
    expect(await messagesFor(table, update('v2', { directives }))).toEqual([
      'shop.test/admin on *:80 from 203.0.113.9: was 404, will be 403',
    ])
  })

  it('shows what vhosts inherit from the main server as side effects', async () => {
    const patch = { directives: [{ name: 'Redirect', args: ['gone', '/old'] }] }
    const { impact } = await impactFor(await twoSites(), { kind: 'main', patch })
    expect(impact).toContainEqual(
      expect.objectContaining({
        message: 'shop.test/old on *:80: was 404, will be 410',
        sideEffect: true,
      }),
    )
  })

  it('is bounded, and says so, when a change takes hundreds of names', async () => {
    const table = await tableOf(
      'Listen 80',
      ...Array.from({ length: 500 }, (_, n) => vhost('*:80', `s${n}.test`)),
    )
    const { impact, truncated } = await impactFor(
      table,
      update('v1', { serverAliases: ['*.test'] }),
    )
    expect([impact.length, truncated]).toEqual([200, true])
    expect(await impactFor(table, update('v500', { serverAliases: ['*.test'] }))).toMatchObject({
      impact: [{ host: 'x.test' }],
      truncated: false,
    })
  })

  it('finds a new name behind a wildcard that covers thousands of sites', async () => {
    const table = await tableOf(
      'Listen 80',
      vhost('*:80', 'first.example'),
      vhost('*:80', 'wide.example', 'ServerAlias *.test'),
      ...Array.from({ length: 2100 }, (_, n) => vhost('*:80', `s${n}.test`)),
    )
    const edit = update('v2', { serverAliases: ['*.test', 'new.example'] })
    expect(await impactFor(table, edit)).toMatchObject({
      impact: [{ host: 'new.example' }],
      truncated: false,
    })
  })

  it('misses no change in the choice of vhost that brute force finds, and invents none', async () => {
    const choice = (config, { ip, port, host, path }) =>
      isListening(config, ip, port) ? scanForVhost(config, ip, port, host, path) : { id: 'refused' }
    const handOver = (configs, request) => {
      const [was, is] = configs.map((config) => choice(config, request))
      return was.id === is.id
        ? []
        : [JSON.stringify([request.port, request.host === null, was, is])]
    }
    let handOvers = 0
    const property = fc.asyncProperty(
      configHistories(1),
      async ({ start, changes: [{ change, config }] }) => {
        const before = RoutingTable.from(start)
        const { impact, truncated } = await impactOf(
          before,
          before.fork(change),
          change,
          surroundings(),
        )
        const listed = new Set(impact.flatMap((one) => handOver([start, config], one)))
        const actual = new Set(REQUESTS.flatMap((one) => handOver([start, config], one)))
        handOvers += actual.size
        expect(truncated).toBe(false)
        expect([...actual].filter((one) => !listed.has(one))).toEqual([])
        // These vhosts serve nothing, so only a change of vhost is a change.
        expect(impact.filter((one) => handOver([start, config], one).length === 0)).toEqual([])
      },
    )
    await fc.assert(property, { seed: 3, numRuns: 600 })
    expect(handOvers).toBeGreaterThan(1000)
  })
})
