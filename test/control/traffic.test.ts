import { createServer } from 'node:net'
import { readFileSync, renameSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, expect, it, onTestFinished } from 'vitest'
import { Hostyard } from '../support/hostyard.ts'
import { rawRequest, type RawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'
import { listenLocally } from '../support/upstreams.ts'

const [hostyard, port] = await Promise.all([
  Hostyard.start({ flags: ['--workers', '2'] }),
  unusedPort(),
])
afterAll(() => hostyard.stop())

const NAMES = ['first', 'shop', 'blog', 'counted', 'replayed']
const site = (name: string, more = '') =>
  `<VirtualHost *:${port}>\nServerName ${name}.test\nServerAlias www.${name}.test\nDocumentRoot ${hostyard.root(name)}\n${more}</VirtualHost>\n`
const config = `Listen 127.0.0.1:${port}\n${NAMES.map((name) => site(name)).join('')}`
await hostyard.load(config)

const get = async (path: string) => (await hostyard.call('GET', path)).body
const { items } = await get('/vhosts')
const id = (name: string) => items[NAMES.indexOf(name)].id
const ask = (name: string, target = '/', more: Partial<RawRequest> = {}) =>
  rawRequest({ port, host: `${name}.test`, target, ...more })

it("gives each site's last requests, filtered, and each as a request to trace", async () => {
  await ask('shop', '/?first')
  await ask('blog')
  await get('/logs')
  await ask('shop', '/<b>', { headers: { 'User-Agent': 'Probe\t\x9b' } })
  const targets = async (query: string) =>
    (await get(`/logs?vhostId=${id('shop')}&${query}`)).items.map(({ target }) => target)
  expect(await targets('')).toEqual(['/<b>', '/?first'])
  expect(await targets('status=2xx')).toEqual(['/?first'])
  expect(await targets('status=404&search=probe+127.0.0.1')).toEqual(['/<b>'])
  const [line] = (await get('/logs?status=errors')).items
  expect(line).toMatchObject({ userAgent: String.raw`Probe\t\x9b`, vhost: { id: id('shop') } })
  expect(await targets(`after=${line.id}`)).toEqual([])
  const traced = await hostyard.call('POST', '/preview', line.request)
  expect(traced.body).toMatchObject({ status: 404, vhost: { id: id('shop') } })
  expect((await hostyard.call('GET', '/logs?status=9')).status).toBe(422)
  expect((await hostyard.call('GET', '/logs?vhostId=none')).status).toBe(404)

  const { stdout } = await hostyard.cli(['logs', 'www.shop.test', '--status', '4xx'])
  expect(stdout).toMatch(/^\S+ 127\.0\.0\.1 404 GET shop\.test\/<b> \d+ B .* doesn't exist\.\n$/)
})

it('adds up the workers for charts and for Prometheus', async () => {
  await Promise.all(Array.from({ length: 30 }, (_, n) => ask('counted', n < 10 ? `/${n}` : '/')))
  const { points } = await get(`/traffic?vhostId=${id('counted')}&range=day`)
  const sum = (key: string) => points.reduce((total, point) => total + point[key], 0)
  expect([points.length, sum('requests'), sum('2xx'), sum('4xx')]).toEqual([24, 30, 20, 10])
  expect((await get('/metrics')).split('\n')).toEqual(
    expect.arrayContaining([
      'hostyard_site_requests_total{site="counted.test",status="2xx"} 20',
      'hostyard_site_request_duration_seconds_bucket{site="counted.test",le="+Inf"} 30',
      `hostyard_site_sent_bytes_total{site="counted.test"} ${sum('bytes')}`,
      'hostyard_workers 2',
    ]),
  )
})

it('lists unknown names until they have a site, and makes no label of one', async () => {
  for (const host of ['New.test', 'new.test.:1', 'other.test', 'www.first.test', '127.0.0.1']) {
    await rawRequest({ port, host })
  }
  const address = `*:${port}`
  expect((await get('/traffic/unknown-hosts')).items).toMatchObject([
    { name: 'new.test', requests: 2, address, primary: { label: 'first.test' } },
    { name: 'other.test', requests: 1 },
  ])
  expect(await get('/metrics')).not.toContain('new.test')
  await hostyard.call('POST', '/vhosts', { addresses: [address], serverName: 'new.test' })
  expect((await hostyard.cli(['unknown-hosts'])).stdout).toMatch(/^other\.test .*first\.test\n$/)
})

it('replays recent requests in a dry run, without their queries or credentials', async () => {
  const headers = { Authorization: 'Basic c2VjcmV0', Cookie: 'secret' }
  for (let n = 0; n < 310; n++) await ask('replayed', `/old/page?secret=${n}`, { headers })
  await ask('replayed', '/old/cart;jsessionid=secret')
  await ask('replayed', '/old/post', { method: 'POST' })
  await ask('replayed', '/')
  await get('/metrics')
  const directives = [{ name: 'Redirect', args: ['gone', '/old'] }]
  const { body } = await hostyard.call('PATCH', `/vhosts/${id('replayed')}?dryRun`, { directives })
  expect(body.replay).toMatchObject({ changed: 312, truncated: false })
  expect(body.replay.examples[0]).toEqual({
    requests: 310,
    message: 'replayed.test/old/page: was 404, will be 410',
  })
  expect(JSON.stringify(body)).not.toContain('secret')

  const changed = config.replace(site('replayed'), site('replayed', 'Redirect gone /old\n'))
  const { stdout } = await hostyard.cli(
    ['import', '-', '--replace', '--dry-run'],
    changed + site('new'),
  )
  expect(stdout).toMatch(/This changes the answer to 31\d recent requests/)
})

it('reports a log that fails, as a finding and while its site names it', async () => {
  const path = join(hostyard.folder, 'none/blog.log')
  const patch = (directives) => hostyard.call('PATCH', `/vhosts/${id('blog')}`, { directives })
  await patch([{ name: 'CustomLog', args: [path, 'combined'] }])
  expect(JSON.stringify(await get('/findings'))).toContain('log-folder-missing')
  await ask('blog')
  await expect
    .poll(async () => (await get('/logs')).troubles, { timeout: 30_000 })
    .toEqual([expect.stringContaining(`Can't write ${path}`)])
  await patch([])
  expect((await get('/logs')).troubles).toEqual([])
})

it('answers health and readiness to anyone, and metrics only to a caller', async () => {
  const status = async (path: string) => (await fetch(`${hostyard.url}/api/v1/${path}`)).status
  expect(await Promise.all(['health', 'ready', 'metrics'].map(status))).toEqual([200, 200, 401])
})

it.each(['SIGUSR1', 'SIGHUP'])('logs to a new file after %s', async (signal) => {
  const path = join(hostyard.dataDir, 'logs/access.log')
  renameSync(path, `${path}.old`)
  process.kill(hostyard.pid, signal)
  await ask('shop', `/?${signal}`)
  await expect.poll(() => existsSync(path) && readFileSync(path, 'utf8')).toContain(signal)
  expect((await hostyard.call('GET', '/health')).status).toBe(200)
  expect(hostyard.output).not.toContain('Debugger')
})

it('counts with --no-access-log, and is not ready while a listener is taken', async () => {
  const quiet = await Hostyard.start({ flags: ['--no-access-log'] })
  onTestFinished(() => quiet.stop())
  const [other, log] = [await unusedPort(), join(quiet.folder, 'site.log')]
  await quiet.load(`Listen 127.0.0.1:${other}\nCustomLog ${log} common\n`)
  await rawRequest({ port: other })
  expect((await quiet.call('GET', '/logs')).body).toMatchObject({ state: 'off', items: [] })
  expect((await quiet.call('GET', '/metrics')).body).toContain('requests_total{status="4xx"} 1\n')
  expect((await quiet.call('GET', '/ready')).status).toBe(200)
  await quiet.kill()
  expect(existsSync(log)).toBe(false)

  const squatter = createServer()
  await listenLocally(squatter, other)
  onTestFinished(() => void squatter.close())
  await quiet.serve()
  expect(await quiet.call('GET', '/ready')).toMatchObject({
    status: 503,
    body: { ready: false, reasons: ["A listener can't be opened."] },
  })
}, 120_000)
