import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { connect, type Socket } from 'node:net'
import { text } from 'node:stream/consumers'
import { afterEach, expect, it } from 'vitest'
import { blankMainServer } from '../../server/model/defaults.ts'
import { createEnvironment } from '../../server/routing/environment.ts'
import { preview } from '../../server/routing/preview.ts'
import { ratesSpent } from '../../server/protocol/rates.ts'
import { parseDirectives } from '../../server/syntax/parse.ts'
import { rawRequest } from '../support/raw-http.ts'
import { startSites, vhostWith, type Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'
import { startUpstream } from '../support/upstreams.ts'

let sites: Sites
let port: number
const clients: Socket[] = []
afterEach(async () => {
  for (const client of clients.splice(0)) client.destroy()
  await sites.stop()
})

async function start({ main = '', vhost = '', count = 1 }) {
  port = await unusedPort()
  sites = await startSites({ listen: [`127.0.0.1:${port}`], count })
  for (const name of ['index.html', 'login', 'free', 'slow.html']) sites.write(`www/${name}`, name)
  const documentRoot = `${sites.root}/www`
  await sites.apply({
    main: { ...blankMainServer(), directives: parseDirectives(main) },
    put: [
      vhostWith(vhost, { documentRoot }),
      vhostWith('', { documentRoot, serverName: 'other.test', position: 2 }),
    ],
  })
}

async function attach(count: number, bytes = 'GET / HTTP/1.1\r\nX: ') {
  for (let made = 0; made < count; made++) {
    const client = connect(port, '127.0.0.1').on('error', () => {})
    clients.push(client.resume())
    await once(client, 'connect')
    client.write(bytes)
  }
}

const stillOpen = () => clients.filter((client) => !client.destroyed).length
const statusOf = (request = {}) =>
  rawRequest({ port, ...request }).then(
    ({ status }) => status,
    () => 'cut off',
  )

async function statusesOf(count: number, request = {}) {
  const all = []
  while (all.length < count) all.push(await statusOf(request))
  return all
}

it('answers ordinary requests with 1,000 slow clients attached', async () => {
  await start({ main: 'RequestReadTimeout header=100 body=100\nKeepAliveTimeout 100' })
  sites.write('www/large', Buffer.alloc(16 * 1024 * 1024))
  await attach(20, 'GET /large HTTP/1.1\r\nHost: localhost\r\n\r\n')
  for (const client of clients) client.pause()
  await attach(490)
  await attach(490, 'POST / HTTP/1.1\r\nHost: localhost\r\nContent-Length: 99\r\n\r\na')
  expect(await statusesOf(50)).toEqual(Array(50).fill(200))
  expect(stillOpen()).toBe(1000)
})

it('makes room at MaxConnections by closing the oldest that has no request', async () => {
  await start({ main: 'MaxConnections 10' })
  await attach(30)
  await expect.poll(stillOpen).toBe(10)
  expect(clients.findIndex((client) => !client.destroyed)).toBe(20)
  expect(await statusOf()).toBe(200)
  await expect.poll(() => sites.log('error')).toContain('the 10 connections that MaxConnections')
})

it('turns a client away rather than cut a request that is being answered', async () => {
  const waiting = []
  const upstream = await startUpstream((_, response) => waiting.push(response))
  await start({ main: 'MaxConnections 2', vhost: `ProxyPass /app ${upstream.url}` })
  const answers = [statusOf({ target: '/app' }), statusOf({ target: '/app' })]
  await expect.poll(() => waiting.length).toBe(2)
  expect(await statusOf()).toBe('cut off')
  for (const response of waiting) response.end()
  expect(await Promise.all(answers)).toEqual([200, 200])
  upstream.stop()
})

it('survives running out of file descriptors', async () => {
  await start({ main: 'KeepAliveTimeout 100' })
  const [pid] = sites.pool.pids()
  const inUse = () => readdirSync(`/proc/${pid}/fd`).length
  const limit = inUse() + 20
  execFileSync('prlimit', [`--pid=${pid}`, `--nofile=${limit}`])
  await attach(60, '')
  await expect.poll(stillOpen).toBeLessThan(60)
  let heard = ''
  clients[0].on('data', (chunk) => (heard += chunk))
  clients[0].write('GET /free HTTP/1.1\r\nHost: localhost\r\n\r\n')
  await expect.poll(() => heard).toContain('HTTP/1.1 503 ')

  for (const client of clients) client.destroy()
  await expect.poll(() => statusOf({ target: '/free' })).toBe(200)
  expect(sites.pool.pids()).toEqual([pid])
})

it('holds a body for an upstream to a limit that is set, which Apache would not', async () => {
  const whole: string[] = []
  const upstream = await startUpstream((incoming, response) => {
    text(incoming).then(
      (body) => whole.push(body) && response.end(),
      () => {},
    )
  })
  await start({ vhost: `LimitRequestBody 3\nProxyPass / ${upstream.url}/` })
  const chunked = { method: 'POST', headers: { 'Transfer-Encoding': 'chunked' } }
  expect(await statusOf({ method: 'POST', body: 'abc' })).toBe(200)
  expect(await statusOf({ method: 'POST', body: 'abcd' })).toBe(413)
  expect(await statusOf({ ...chunked, body: '2\r\nxy\r\n1\r\nz\r\n0\r\n\r\n' })).toBe(200)
  expect(await statusOf({ ...chunked, body: '2\r\nxy\r\n2\r\nzz\r\n0\r\n\r\n' })).toBe(413)
  expect(whole).toEqual(['abc', 'xyz'])
  upstream.stop()
})

it('counts repeated headers one by one', async () => {
  await start({ vhost: 'LimitRequestFields 5' })
  expect(await statusOf({ headers: { X: ['a', 'b', 'c'] } })).toBe(200)
  expect(await statusOf({ headers: { X: ['a', 'b', 'c', 'd'] } })).toBe(400)
})

it('limits each client on each site, and says when to come back', async () => {
  await start({ main: 'ClientRateLimit 3 3000' })
  expect(await statusesOf(4)).toEqual([200, 200, 200, 429])
  const wait = Number((await rawRequest({ port })).headers['retry-after'])
  expect(wait).toBeGreaterThan(900)
  expect(wait).toBeLessThanOrEqual(1000)
  expect(await statusOf({ client: '127.0.0.2' })).toBe(200)
  expect(await statusOf({ host: 'other.test' })).toBe(200)
})

it('lets a client earn its requests back', async () => {
  await start({ vhost: 'ClientRateLimit 1 1' })
  await expect.poll(statusOf).toBe(429)
  await expect.poll(statusOf).toBe(200)
})

it('counts by section, once for a rewritten request, and shows its error document', async () => {
  await start({
    vhost: `ClientRateLimit 2 3000
      ErrorDocument 429 /slow.html
      FallbackResource /index.html
      <Location /login>
        ClientRateLimit 1 3000
      </Location>
      <Location /free>
        ClientRateLimit Off
      </Location>`,
  })
  expect(await statusesOf(2, { target: '/login' })).toEqual([200, 429])
  expect(await statusesOf(3, { target: '/any' })).toEqual([200, 200, 429])
  expect(await statusesOf(3, { target: '/free' })).toEqual([200, 200, 200])
  expect(await rawRequest({ port })).toMatchObject({ status: 429, body: 'slow.html' })
})

it('counts the client behind a trusted proxy, and an IPv6 network as one', async () => {
  await start({ vhost: 'ClientRateLimit 1 3000\nRemoteIPHeader X-Client' })
  const from = (client: string) => statusOf({ headers: { 'X-Client': client } })
  expect(await from('2001:db8:0:1::1')).toBe(200)
  expect(await from('2001:db8:0:1::2')).toBe(429)
  expect(await from('2001:db8:0:2::1')).toBe(200)
})

it("holds a client to one rate whichever worker it reaches, and a preview doesn't count", async () => {
  await start({ vhost: 'ClientRateLimit 1 3000', count: 2 })
  const asked = { ip: '127.0.0.1', port, host: 'localhost', target: '/' }
  const { status, steps } = await preview(sites.table, asked, createEnvironment())
  expect(status).toBe(200)
  expect(steps.map(({ text }) => text)).toContain(
    'A client that sends more than 1 request in 3000 s gets 429.',
  )
  const shared = new Promise((resolve) => sites.pool.onNotice(ratesSpent, resolve))
  expect(await statusOf()).toBe(200)
  await shared
  // This waits its turn behind what the pool passes on.
  await sites.commit({})
  for (const pid of sites.pool.pids()) {
    process.kill(pid, 'SIGSTOP')
    const answer = await statusOf().finally(() => process.kill(pid, 'SIGCONT'))
    expect(answer).toBe(429)
  }
})
