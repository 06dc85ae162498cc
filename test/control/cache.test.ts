import { existsSync, readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest'
import { Hostyard } from '../support/hostyard.ts'
import { rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'
import { startUpstream } from '../support/upstreams.ts'

const port = await unusedPort()
let fetches = 0
const app = await startUpstream((_, response) =>
  response.setHeader('Cache-Control', 'max-age=600').end(String(++fetches)),
)
let hostyard: Hostyard

const vhost = (name: string, more = '') =>
  `<VirtualHost *:${port}>\nServerName ${name}\nProxyPass / ${app.url}/\n${more}\n</VirtualHost>\n`
const load = (...vhosts: string[]) => hostyard.load(`Listen 127.0.0.1:${port}\n${vhosts.join('')}`)
const get = (host: string, target = '/') => rawRequest({ port, host, target })
const report = async () => (await hostyard.call('GET', '/cache')).body
const purge = (json: object) => hostyard.call('POST', '/cache/purge', json)
const CACHED = 'CacheEnable disk /\nCacheDisable /live'

beforeAll(async () => {
  hostyard = await Hostyard.start()
}, 90_000)
beforeEach(async () => {
  await load()
  await load(vhost('a.test', CACHED), vhost('b.test', `${CACHED}\nCacheSize 2M`), vhost('c.test'))
})
afterAll(async () => {
  app.stop()
  await hostyard.stop()
})

it('reports the hit rate and size of each site that caches', async () => {
  for (const host of ['a.test', 'a.test', 'a.test', 'a.test', 'b.test', 'c.test']) await get(host)
  const { items, ...all } = await report()
  expect(all).toMatchObject({ total: 2, hits: 3, misses: 2, hitRate: 0.6, entries: 2 })
  expect(items).toMatchObject([
    { vhost: { label: 'a.test' }, hitRate: 0.75, entries: 1, limit: 2 ** 30, sharesLimit: true },
    { vhost: { label: 'b.test' }, hitRate: 0, entries: 1, limit: 2 ** 21, sharesLimit: false },
  ])
  expect((await hostyard.cli(['cache', 'status'])).stdout).toMatch(/a\.test.*75% hits +1 response/)
}, 60_000)

it('purges a URL, a prefix, a site or everything, and no other file', async () => {
  for (const host of ['a.test', 'b.test']) {
    for (const target of ['/', '/news', '/news/1', '/shop']) await get(host, target)
  }
  const [a] = (await report()).items
  const stranger = join(a.folder, 'notes.txt')
  writeFileSync(stranger, 'kept')
  const purged = async (json: object) => (await purge(json)).body.entries
  expect(await purged({ url: 'http://A.test:80/news' })).toBe(1)
  expect((await get('b.test', '/news')).headers['cache-status']).toContain('hit')
  expect(await purged({ url: '/news', prefix: true })).toBe(3)
  expect(await purged({ vhostId: a.vhost.id })).toBe(2)
  expect((await get('a.test')).headers['cache-status']).toContain('uri-miss')
  expect((await hostyard.cli(['cache', 'purge'])).stdout).toMatch(/^Purged 3 responses/)
  expect([(await report()).bytes, existsSync(stranger)]).toEqual([0, true])
  expect((await purge({ url: 'news' })).status).toBe(422)
  expect((await purge({ vhostId: 'none' })).status).toBe(404)
}, 60_000)

it('frees the space of a site that is removed', async () => {
  await get('b.test')
  const { folder } = (await report()).items[1]
  const entries = () => readdirSync(folder, { recursive: true }).filter((name) => name.length > 40)
  expect(entries()).toHaveLength(1)
  await load(vhost('a.test', CACHED))
  await expect.poll(entries).toEqual([])
})

it.each([
  [
    'GET',
    '/a?b',
    "CacheEnable disk / applies: a fresh copy of http://a.test/a?b would answer in the upstream's place.",
  ],
  ['GET', '/live', 'CacheDisable /live keeps it out of the cache.'],
  ['PUT', '/a', 'If the upstream accepts this PUT, the cache forgets http://a.test/a.'],
])('traces %s %s, and fetches nothing', async (method, target, text) => {
  const before = fetches
  const request = { ip: '127.0.0.1', port, host: 'a.test', method, target }
  const { steps } = (await hostyard.call('POST', '/preview', request)).body
  expect(steps.map((step) => step.text)).toContain(text)
  expect(fetches).toBe(before)
})

it('caches for a 1.3 forward proxy, behind its access rules, and keeps the bound in the export', async () => {
  const old = `Port ${port}\nListen 127.0.0.1:${port}\nProxyRequests On
    <Directory proxy:*>\nOrder deny,allow\nDeny from all\nAllow from 127.0.0.1\n</Directory>
    CacheRoot ${hostyard.folder}/proxy\nCacheSize 5000\nCacheMaxExpire 0.5\nCacheGcInterval 4
    NoCache ads.example intranet`
  await hostyard.load(old, '1.3')
  const ask = (client?: string) => rawRequest({ port, client, target: `${app.url}/page` })
  expect((await ask()).body).toBe((await ask()).body)
  expect((await ask('127.0.0.9')).status).toBe(403)

  const exported = await hostyard.export()
  expect(exported.split('\n').filter((line) => /^[^ ]* ?(Cache|SetEnv)/.test(line))).toEqual([
    'CacheQuickHandler Off',
    'CacheIgnoreHeaders Set-Cookie',
    `CacheRoot ${hostyard.folder}/proxy`,
    'CacheEnable disk /',
    'CacheEnable disk http://*:',
    '#hostyard:only CacheSize 5000',
    'CacheMaxExpire 1800',
    '# CacheGcInterval 4',
    'SetEnvIfNoCase Host ads\\.example|intranet no-cache',
  ])
  await hostyard.load(exported)
  expect(await hostyard.export()).toBe(exported)
  expect((await report()).items).toMatchObject([{ vhost: null, limit: 5000 * 1024, entries: 1 }])
})

it("reads CacheSize back from a site's text in the editor", async () => {
  const { id } = (await report()).items[1].vhost
  const { body: stored } = await hostyard.call('GET', `/vhosts/${id}`)
  const vhost = { addresses: stored.addresses, directives: stored.directives }
  const { text } = (await hostyard.call('POST', '/text/render', { vhost })).body
  const parsed = await hostyard.call('POST', '/text/parse', { text })
  expect(parsed.body.vhost.directives).toContainEqual({ name: 'CacheSize', args: ['2M'] })
})
