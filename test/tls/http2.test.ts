import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { readdirSync, readlinkSync } from 'node:fs'
import { constants } from 'node:http2'
import { connect, createServer } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { gunzipSync } from 'node:zlib'
import { afterAll, expect, it, onTestFinished } from 'vitest'
import { WebSocket, WebSocketServer } from 'ws'
import { phpHandler, startPhpFpm, withoutPhpFpm } from '../support/php-fpm.ts'
import { listenersAt } from '../support/sites.ts'
import { http2Request, http2Session, tlsRequest } from '../support/tls-client.ts'
import { listenLocally, startUpstream } from '../support/upstreams.ts'
import { startSecureSites } from './secure-sites.ts'

const sites = await startSecureSites()
const { port } = sites
const large = randomBytes(3 << 20)
sites.write('www/large.bin', large)
sites.write('www/text.txt', 'words '.repeat(50_000))

const held = []
const app = await startUpstream(async (incoming, response) => {
  if (incoming.url === '/hold') return void held.push({ incoming, response })
  if (incoming.url === '/cut') return void response.write('half', () => response.destroy())
  const body = await buffer(incoming)
  const repeated = ['Set-Cookie', 'a=1', 'Set-Cookie', 'b=2', 'Age', '1', 'Age', '2']
  response.writeHead(200, [...repeated, 'X-Cookie', incoming.headers.cookie ?? '']).end(body)
})
new WebSocketServer({ server: app.server }).on('connection', (socket) =>
  socket.on('message', (message) => socket.send(message)),
)
const secure = `${await sites.pair('a', 'a.test')}\nProtocols h2 http/1.1`
await sites.load({
  'a.test': `${secure}\nRequestReadTimeout body=3\nProxyPass /app/ ${app.url}/ upgrade=websocket
    AddOutputFilterByType DEFLATE text/plain\nHeader set Keep-Alive x\nHeader set X-Protocol "expr=%{SERVER_PROTOCOL} %{HTTP2}"`,
  'b.test': await sites.pair('b', 'b.test'),
})
afterAll(async () => {
  app.stop()
  await sites.stop()
})

function open() {
  const session = http2Session(port, 'a.test')
  onTestFinished(() => session.destroy())
  return session
}
const get = (session, path, more = {}) => http2Request(session, { ':path': path, ...more })

async function hold(session) {
  const stream = session.request({ ':path': '/app/hold' }).on('error', () => {})
  await expect.poll(() => held.length).toBe(1)
  return { stream, ...held.pop() }
}

it('serves files of every kind on one connection, and logs each', async () => {
  const session = open()
  const [front, head, range, zipped, folder, other, ...copies] = await Promise.all([
    get(session, '/'),
    get(session, '/large.bin', { ':method': 'HEAD' }),
    get(session, '/large.bin', { range: 'bytes=5-9' }),
    get(session, '/text.txt', { 'accept-encoding': 'gzip' }),
    get(session, '/missing'),
    get(session, '/', { ':authority': 'b.test' }),
    ...Array.from({ length: 8 }, () => get(session, '/large.bin')),
  ])
  expect(front).toMatchObject({ body: 'front', headers: { 'x-protocol': 'HTTP/2.0 on' } })
  expect(head).toMatchObject({ body: '', headers: { 'content-length': String(large.length) } })
  expect(range.bytes).toEqual(large.subarray(5, 10))
  expect(gunzipSync(zipped.bytes)).toHaveLength(300_000)
  expect([folder.status, other.status]).toEqual([404, 421])
  expect(copies.every(({ bytes }) => bytes.equals(large))).toBe(true)
  expect((await get(session, '/', { 'if-none-match': front.headers.etag })).status).toBe(304)
  const logged = () => sites.log('access').match(/"GET \/large.bin HTTP\/2.0" 200 3145\d{3} /g)
  await expect.poll(logged).toHaveLength(8)
  await expect
    .poll(() => sites.log('access'))
    .toMatch(/"HEAD \/large.bin HTTP\/2.0" 200[^]*2.0" 304/)
})

it.each([{}, { 'content-length': large.length }, { expect: '100-continue' }])(
  'passes a body to an upstream and back, with %j',
  async (more) => {
    const sent = { ':method': 'POST', ':path': '/app/', cookie: ['a=1', 'b=2'], ...more }
    const { bytes, headers } = await http2Request(open(), sent, large)
    expect(bytes.equals(large)).toBe(true)
    expect(headers).toMatchObject({ 'set-cookie': ['a=1', 'b=2'], 'x-cookie': 'a=1; b=2' })
  },
)

it('answers a request whose body nobody reads, and goes on', async () => {
  const session = open()
  const stream = session.request({ ':method': 'POST', ':path': '/missing' }).on('error', () => {})
  stream.end(large)
  expect((await once(stream.resume(), 'response'))[0][':status']).toBe(404)
  await expect.poll(() => sites.log('access')).toContain('"POST /missing HTTP/2.0" 404')
  expect((await get(session, '/')).body).toBe('front')
})

it('resets the one stream whose upstream breaks off', async () => {
  const session = open()
  await expect(get(session, '/app/cut')).rejects.toThrow('NGHTTP2_INTERNAL_ERROR')
  expect((await get(session, '/')).body).toBe('front')
})

it("lets go of the upstream when a client resets its stream, and doesn't end its body", async () => {
  const session = open()
  const sent = { ':method': 'POST', ':path': '/app/hold' }
  session
    .request(sent)
    .on('error', () => {})
    .write('part')
  await expect.poll(() => held.length).toBe(1)
  const { incoming } = held.pop()
  const whole = buffer(incoming)
  session.destroy()
  await expect(whole).rejects.toThrow('aborted')

  const { stream, response } = await hold(open())
  stream.close(constants.NGHTTP2_CANCEL)
  await once(response, 'close')
})

it('cancels the upstream of a client whose connection is reset under a full buffer', async () => {
  let toServer
  const relay = createServer((client) => {
    toServer = connect({ host: '127.0.0.1', port })
    client
      .on('error', () => {})
      .pipe(toServer)
      .pipe(client)
  })
  onTestFinished(() => void relay.close())
  const session = http2Session(await listenLocally(relay), 'a.test')
  onTestFinished(() => session.destroy())
  await once(session, 'connect')
  session.setLocalWindowSize(2 ** 30)
  session.settings({ initialWindowSize: 2 ** 30 })
  const { response } = await hold(session)
  toServer.unpipe().pause()
  response.write(Buffer.alloc(64 << 20))
  // The upstream's socket fills only after every buffer between it and the client has.
  let unsent = -1
  const isStalled = () => unsent === (unsent = response.socket._handle.writeQueueSize)
  await expect.poll(isStalled, { interval: 300, timeout: 10_000 }).toBe(true)
  toServer.resetAndDestroy()
  await expect.poll(() => response.closed, { timeout: 5000 }).toBe(true)
})

it('answers 408 to a body that stalls, and cancels its upstream', async () => {
  const stream = open().request({ ':path': '/app/hold', ':method': 'POST' })
  stream
    .on('error', () => {})
    .resume()
    .write('half')
  await expect.poll(() => held.length).toBe(1)
  const { response } = held.pop()
  expect((await once(stream, 'response'))[0][':status']).toBe(408)
  await expect.poll(() => response.closed).toBe(true)
  await expect.poll(() => sites.log('access')).toMatch(/POST \/app\/hold HTTP\/2.0" 408/)
})

it('closes the files of downloads that are reset', async () => {
  const session = open()
  const streams = Array.from({ length: 10 }, () => session.request({ ':path': '/large.bin' }))
  await Promise.all(streams.map((stream) => once(stream, 'response')))
  const [pid] = sites.pool.pids()
  const openCopies = () =>
    readdirSync(`/proc/${pid}/fd`).filter((fd) =>
      readlinkSync(`/proc/${pid}/fd/${fd}`).endsWith('large.bin'),
    )
  await expect.poll(openCopies).toHaveLength(10)
  for (const stream of streams) stream.close(constants.NGHTTP2_CANCEL)
  await expect.poll(openCopies).toEqual([])
})

it('sends away a client that resets stream after stream', async () => {
  const session = open()
  let code
  session.on('goaway', (given) => (code = given))
  let count = 0
  while (count < 900 && !session.destroyed) {
    const streams = Array.from({ length: 50 }, () =>
      session.request({ ':path': '/large.bin' }).on('error', () => {}),
    )
    await Promise.all(
      streams.map((one) => new Promise((done) => one.on('response', done).on('close', done))),
    )
    for (const stream of streams) stream.close(constants.NGHTTP2_CANCEL)
    count += streams.length
  }
  expect(count).toBeGreaterThan(500)
  expect(code).toBe(constants.NGHTTP2_ENHANCE_YOUR_CALM)
  expect((await get(open(), '/')).body).toBe('front')
})

it('carries a WebSocket on the same listener', async () => {
  const options = {
    servername: 'a.test',
    ca: sites.authority.certificate,
    headers: { host: 'a.test' },
  }
  const socket = new WebSocket(`wss://127.0.0.1:${port}/app/`, options)
  await once(socket, 'open')
  socket.send(large)
  expect((await once(socket, 'message'))[0].equals(large)).toBe(true)
  socket.close()
})

it.skipIf(withoutPhpFpm)('runs PHP, and tells it of TLS', async () => {
  const fpm = await startPhpFpm()
  onTestFinished(fpm.stop)
  const names = 'HTTPS REQUEST_SCHEME SERVER_PORT SERVER_PROTOCOL SSL_PROTOCOL HTTP_HOST'.split(' ')
  const script = `${names.map((name) => `$_SERVER[${name}]`).join(' ')} `
  sites.write('www/i.php', `<?php echo "${script}", strlen(file_get_contents('php://input'));`)
  const site = sites.table.vhost('a.test')
  onTestFinished(() => sites.apply({ put: [site] }))
  await sites.load({ 'a.test': `${secure}\nSSLOptions +StdEnvVars\n${phpHandler(fpm.unix)}` })
  const sent = { ':method': 'PUT', ':path': '/i.php', ':authority': 'a.test' }
  expect((await http2Request(open(), sent, large)).body).toBe(
    `on https 443 HTTP/2.0 TLSv1.3 a.test ${large.length}`,
  )
  expect((await tlsRequest({ port, sni: 'a.test', target: '/i.php' })).body).toBe(
    'on https 443 HTTP/1.1 TLSv1.3 a.test 0',
  )
})

it('drains with GOAWAY when its listener is removed, and finishes what it has begun', async () => {
  const [busy, idle] = [open(), open()]
  await get(idle, '/')
  const { stream, response } = await hold(busy)
  const told = Promise.all([once(busy, 'goaway'), once(idle, 'close')])
  await sites.apply({ listeners: listenersAt() })
  expect((await told)[0][0]).toBe(constants.NGHTTP2_NO_ERROR)
  response.end('late')
  expect(String(await buffer(stream))).toBe('late')
})
