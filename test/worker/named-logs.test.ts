import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, linkSync, mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { renameSync, symlinkSync } from 'node:fs'
import { Agent } from 'node:http'
import { connect as connectHttp2 } from 'node:http2'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { afterAll, expect, it, onTestFinished } from 'vitest'
import { WebSocket, WebSocketServer } from 'ws'
import { inspectDirectives } from '../../server/routing/compile-directives.ts'
import { parseDirectives } from '../../server/syntax/parse.ts'
import { testAuthority, testCertificate } from '../support/certificates.ts'
import { rawRequest } from '../support/raw-http.ts'
import { startDownload, startSites, vhostWith } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'
import { listenLocally, startUpstream } from '../support/upstreams.ts'

const port = await unusedPort()
const sites = await startSites({ listen: [`127.0.0.1:${port}`] })
afterAll(() => sites.stop())

const SOON = { timeout: 30_000 }
const at = (name: string) => join(sites.root, name)
const content = (name: string) => (existsSync(at(name)) ? readFileSync(at(name), 'utf8') : '')
const serve = (directives: string) => sites.apply({ put: [vhostWith(directives)] })
const ownLines = (part: string) =>
  sites
    .log('access')
    .split('\n')
    .filter((line) => line.includes(part))
const notesOn = (directives: string) => inspectDirectives(parseDirectives(directives), 'vhost')

it('writes JSON that keeps markup and control characters as text', async () => {
  await serve(`CustomLog ${at('json.log')} json`)
  const headers = { 'User-Agent': '<b>"\\\t\xc2\x9b\xc3\xa9' }
  await rawRequest({ port, target: '/?json', headers })
  await expect.poll(() => content('json.log'), SOON).toMatch(/^[ -~]+\n$/)
  expect(JSON.parse(content('json.log'))).toMatchObject({
    site: 'localhost',
    port,
    client: '127.0.0.1',
    user: null,
    target: '/?json',
    status: 404,
    userAgent: '<b>"\\\t\x9bé',
  })
  expect(ownLines('?json')).toEqual([])
})

it('starts a new file once the old one is moved away', async () => {
  await serve(`CustomLog ${at('moved.log')} %q`)
  await rawRequest({ port, target: '/?one' })
  await expect.poll(() => content('moved.log'), SOON).toBe('?one\n')
  renameSync(at('moved.log'), at('moved.log.1'))
  await rawRequest({ port, target: '/?two' })
  await expect.poll(() => content('moved.log'), SOON).toBe('?two\n')
})

it('runs no piped log, fills in no variable, says so, and logs the request once', async () => {
  const directives = `CustomLog "|/usr/bin/touch ${at('ran')}" common\nTransferLog ${sites.root}/\${DIR}`
  await serve(directives)
  await rawRequest({ port, target: '/?piped' })
  await expect.poll(() => ownLines('?piped'), SOON).toHaveLength(1)
  expect([existsSync(at('ran')), existsSync(at('${DIR}'))]).toEqual([false, false])
  expect(notesOn(directives).map(({ message }) => message)).toEqual([
    expect.stringContaining('Hostyard runs no piped logs, so logs/access.log'),
    expect.stringContaining('${DIR} has no value, so logs/access.log'),
  ])
})

it.each([
  ['CustomLog x "%h %y"', '%y is no item of a log format'],
  ['LogFormat "100%"', '% is no item'],
  ['CustomLog x common quiet', 'env=NAME, env=!NAME or expr=TEST'],
  ['LogLevel loud', '"loud" must be one of emerg'],
])('refuses %s', (directive, message) => {
  expect(notesOn(directive)).toMatchObject([
    { kind: 'invalid', message: expect.stringContaining(message) },
  ])
})

it("falls back while a log's folder is missing, reports it once, and recovers", async () => {
  await serve(`CustomLog ${at('later/a.log')} %q\nErrorLog ${at('later/e.log')}\nLogLevel info`)
  for (const count of [1, 2]) {
    await rawRequest({ port, target: '/?early' })
    await expect.poll(() => ownLines('"GET /?early HTTP/1.1" 404'), SOON).toHaveLength(count)
  }
  await expect.poll(() => sites.log('error').match(/:info\].*\?early/g), SOON).toHaveLength(2)
  expect(sites.log('error').match(/later\/a\.log: its folder doesn't exist/g)).toHaveLength(1)
  mkdirSync(at('later'))
  await rawRequest({ port, target: '/?late' })
  await expect.poll(() => content('later/a.log'), SOON).toBe('?late\n')
})

it('writes to nothing in the data directory but logs/, by any path, nor to a pipe', async () => {
  const key = sites.write('data/certificates/site.key', 'key')
  symlinkSync(key, at('link'))
  symlinkSync(key, at('data/logs/link'))
  symlinkSync(sites.dataDir, at('folder'))
  symlinkSync(at('data/hostyard.db-wal'), at('dangling'))
  linkSync(key, at('hard'))
  execFileSync('mkfifo', [at('fifo')])
  const refused = ['link', 'data/logs/link', 'folder/new', 'dangling', 'hard', 'fifo']
  const paths = [...refused, 'data/logs/../certificates/site.key', 'data/logs/fine.log']
  const before = readdirSync(sites.dataDir)
  await serve(paths.map((path) => `CustomLog ${sites.root}/${path} %q`).join('\n'))
  await rawRequest({ port, target: '/?guarded' })
  await expect.poll(() => content('data/logs/fine.log'), SOON).toBe('?guarded\n')
  await expect
    .poll(() => sites.log('error'), SOON)
    .toContain('site.key: it lies in the data directory')
  for (const path of refused) expect(sites.log('error')).toContain(`Can't write ${at(path)}: `)
  expect([readFileSync(key, 'utf8'), readdirSync(sites.dataDir)]).toEqual(['key', before])
})

it('logs a WebSocket and a CONNECT tunnel when they end, with their bytes', async () => {
  const app = await startUpstream(() => {})
  new WebSocketServer({ server: app.server }).on('connection', (socket) => socket.send('12345'))
  const greeter = createServer((socket) => socket.end('hello there'))
  const greeterPort = await listenLocally(greeter)
  onTestFinished(() => void [app.stop(), greeter.close()])
  await serve(`CustomLog ${at('tunnels.log')} "%m %>s %b"
    ProxyPass /ws ${app.url} upgrade=websocket
    ProxyRequests On\nAllowCONNECT ${greeterPort}\n<Proxy *>\nRequire ip 127.0.0.1\n</Proxy>`)
  const socket = new WebSocket(`ws://127.0.0.1:${port}/ws`)
  await once(socket, 'message')
  socket.terminate()
  // A short text frame has two bytes in front.
  await expect.poll(() => content('tunnels.log'), SOON).toBe('GET 101 7\n')
  const tunnel = connect(port, '127.0.0.1')
  tunnel.write(`CONNECT 127.0.0.1:${greeterPort} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n`)
  expect(await text(tunnel)).toContain('hello there')
  await expect.poll(() => content('tunnels.log'), SOON).toBe('GET 101 7\nCONNECT 200 11\n')
})

it('logs each HTTP/2 stream with its own size, though they share a socket', async () => {
  const authority = await testAuthority('Test')
  const { certificate, key } = await testCertificate(['localhost'], authority)
  const sizes = [10, 200_000, 3000]
  for (const size of sizes) sites.write(`h2/${size}`, 'x'.repeat(size))
  const directives = `SSLEngine On\nProtocols h2
    SSLCertificateFile ${sites.write('site.crt', certificate)}
    SSLCertificateKeyFile ${sites.write('site.key', key)}
    CustomLog ${at('h2.log')} "%r %>s %b %{Content-Length}o %{SSL_PROTOCOL}x"`
  await sites.apply({ put: [vhostWith(directives, { documentRoot: at('h2') })] })
  const trust = { host: '127.0.0.1', ca: authority.certificate }
  const session = connectHttp2(`https://localhost:${port}`, trust)
  await Promise.all(sizes.map((size) => text(session.request({ ':path': `/${size}` }))))
  session.close()
  await expect
    .poll(() => content('h2.log').trim().split('\n').sort(), SOON)
    .toEqual(sizes.map((size) => `GET /${size} HTTP/2.0 200 ${size} ${size} TLSv1.3`))
  await serve('')
})

it.runIf(existsSync('/proc/self/fd'))(
  'keeps no descriptor open for 10,000 vhosts with a log each',
  async () => {
    mkdirSync(at('many'))
    const names = Array.from({ length: 10_000 }, (_, index) => `s${index}.test`)
    const put = names.map((serverName, index) =>
      vhostWith(`CustomLog ${at(`many/${serverName}`)} %v`, { serverName, position: index + 2 }),
    )
    await sites.apply({ put })
    const descriptors = () => readdirSync(`/proc/${sites.pool.pids()[0]}/fd`).length
    const agent = new Agent({ keepAlive: true })
    const before = descriptors()
    let most = 0
    for (let start = 0; start < names.length; start += 20) {
      const ask = async (host) => text(await startDownload({ port, agent, headers: { host } }))
      await Promise.all(names.slice(start, start + 20).map(ask))
      most = Math.max(most, descriptors())
    }
    agent.destroy()
    await expect.poll(() => readdirSync(at('many')).length, SOON).toBe(10_000)
    expect(content('many/s5000.test')).toBe('s5000.test\n')
    expect(most - before).toBeLessThan(50)
  },
  180_000,
)

it('writes its own logs as JSON if asked', async () => {
  const other = await unusedPort()
  const json = await startSites({ logFormat: 'json', listen: [`127.0.0.1:${other}`] })
  onTestFinished(() => json.stop())
  await json.apply({
    put: [vhostWith('<Location />\nRequire all denied\n</Location>', { documentRoot: json.root })],
  })
  await rawRequest({ port: other })
  await json.stopWorkers()
  expect(JSON.parse(json.log('access'))).toMatchObject({ status: 403, target: '/' })
  expect(JSON.parse(json.log('error'))).toMatchObject({ module: 'authz_core', client: '127.0.0.1' })
})
