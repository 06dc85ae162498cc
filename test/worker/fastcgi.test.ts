import { createHash, randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { Agent, request as httpRequest } from 'node:http'
import { connect, createServer } from 'node:net'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { upstreamRecords } from '../../server/protocol/upstreams.ts'
import { phpHandler, startPhpFpm, withoutPhpFpm, type PhpFpm } from '../support/php-fpm.ts'
import { parseResponse, rawRequest } from '../support/raw-http.ts'
import { startDownload, startSites, vhostWith, type Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'

const md5 = (bytes: Buffer) => createHash('md5').update(bytes).digest('hex')

describe.skipIf(withoutPhpFpm)('PHP-FPM behind a worker', () => {
  let [sites, fpm, port]: [Sites, PhpFpm, number] = []
  beforeAll(async () => {
    port = await unusedPort()
    fpm = await startPhpFpm({ output_buffering: '0', post_max_size: '0', log_errors: 'on' })
    sites = await startSites({ listen: [`127.0.0.1:${port}`] })
  })
  afterAll(() => Promise.all([sites.stop(), fpm.stop()]))

  const serve = (config = phpHandler(fpm.unix)) =>
    sites.apply({ put: [vhostWith(config, { documentRoot: `${sites.root}/www` })] })
  const script = (name: string, code: string) => sites.write(`www/${name}`, `<?php ${code}`)
  const ask = (target: string, more = {}) => rawRequest({ port, target, ...more })

  async function send(options, body?: Buffer) {
    const request = httpRequest({ host: '127.0.0.1', port, method: 'POST', ...options })
    if (options.headers?.Expect) await once(request, 'continue')
    const [response] = await once(request.end(body), 'response')
    return { body: await text(response), reused: request.reusedSocket }
  }

  it.each([
    ['a length', { 'Content-Length': 5_000_000 }],
    ['chunks', { 'Transfer-Encoding': 'chunked' }],
    ['chunks after 100 Continue', { 'Transfer-Encoding': 'chunked', Expect: '100-continue' }],
  ])('passes on a large body sent with %s', async (_, headers) => {
    await serve()
    script('sum.php', 'echo $_SERVER["CONTENT_LENGTH"], " ", md5_file("php://input");')
    const bytes = randomBytes(5_000_000)
    expect((await send({ path: '/sum.php', headers }, bytes)).body).toBe(`5000000 ${md5(bytes)}`)
  })

  it('keeps the connection after a body that the script ignored', async () => {
    await serve()
    script('hello.php', 'echo "hello";')
    const agent = new Agent({ keepAlive: true, maxSockets: 1 })
    onTestFinished(() => agent.destroy())
    await send({ path: '/hello.php', method: 'PUT', agent }, Buffer.alloc(2_000_000))
    expect(await send({ path: '/hello.php', agent })).toEqual({ body: 'hello', reused: true })
  })

  it('passes on more variables than one record holds', async () => {
    const value = 'v'.repeat(30_000)
    await serve(
      `${phpHandler(fpm.tcp)}\n${[...'ABC'].map((n) => `SetEnv ${n} ${value}\n`).join('')}`,
    )
    script('long.php', 'echo $_SERVER["A"], $_SERVER["B"], $_SERVER["C"];')
    expect((await ask('/long.php')).body).toBe(value.repeat(3))
  })

  it('sends what a script flushes while the script still runs', async () => {
    await serve()
    script(
      'events.php',
      'echo "one"; flush(); while (!file_exists("go")) usleep(9000); echo "two";',
    )
    const response = await startDownload({ port, path: '/events.php' })
    await once(response, 'readable')
    expect(String(response.read())).toBe('one')
    sites.write('www/go', '')
    expect(await text(response)).toBe('two')
  })

  it('holds a script back for a slow client, past the timeout, and ends it when that leaves', async () => {
    await serve(`${phpHandler(fpm.unix)}\nProxyTimeout 1`)
    const [progress, ended] = ['progress', 'ended'].map((name) => `${sites.root}/${name}`)
    script(
      'flood.php',
      `register_shutdown_function(fn() => touch("${ended}"));
      for ($n = 1; $n <= 500; $n++) { file_put_contents("${progress}", $n); echo str_repeat("x", 1 << 20); }`,
    )
    const response = await startDownload({ port, path: '/flood.php' })
    await sleep(1500)
    expect(existsSync(ended)).toBe(false)
    response.on('error', () => {}).destroy()
    await expect.poll(() => existsSync(ended)).toBe(true)
    expect(Number(readFileSync(progress, 'utf8'))).toBeLessThan(50)
  })

  it("doesn't hold a pause in the client's body against the script", async () => {
    await serve(`${phpHandler(fpm.unix)}\nProxyTimeout 1`)
    script('body.php', 'echo file_get_contents("php://input");')
    const socket = connect(port, '127.0.0.1')
    socket.write('POST /body.php HTTP/1.0\r\nHost: localhost\r\nContent-Length: 4\r\n\r\nab')
    await sleep(2500)
    socket.write('cd')
    expect(String(Buffer.concat(await socket.toArray()))).toMatch(/^HTTP\/1.1 200 [^]*abcd$/)
  })

  it('answers a client that closes its sending side at once', async () => {
    await serve()
    script('hello.php', 'echo "hello";')
    const socket = connect(port, '127.0.0.1').end('GET /hello.php HTTP/1.0\r\n\r\n')
    expect(parseResponse(Buffer.from(await text(socket))).body).toBe('hello')
  })

  it('cuts a response short when its script dies or lies about its length', async () => {
    await serve(`${phpHandler(fpm.unix)}\nSetEnv ap_trust_cgilike_cl 1`)
    script('dies.php', 'echo "half"; flush(); usleep(50000); posix_kill(getmypid(), 9);')
    script('length.php', 'header("Content-Length: $_GET[n]"); echo "four";')
    const get = async (path: string) => text(await startDownload({ port, path }))
    expect((await ask('/length.php?n=4')).headers['content-length']).toBe('4')
    for (const path of ['/dies.php', '/length.php?n=9', '/length.php?n=2']) {
      await expect(get(path), path).rejects.toThrow()
    }
  })

  it("logs a script's errors, and why its server can't be reached", async () => {
    await serve()
    script('warns.php', 'error_log("mind the gap");')
    await ask('/warns.php')
    await serve(
      `${phpHandler('unix:/no/such.sock|fcgi://localhost')}\nErrorDocument 503 /warns.php`,
    )
    expect((await ask('/warns.php')).status).toBe(503)
    await expect
      .poll(() => sites.log('error'))
      .toContain("unix:/no/such.sock failed: its socket doesn't exist")
    const records = (await sites.pool.ask(upstreamRecords, 'localhost unix:/no/')).flat()
    expect(records).toMatchObject([{ busy: 0, reason: expect.stringContaining("doesn't exist") }])
    expect(sites.log('error')).toContain('warns.php: PHP message: mind the gap')
  })

  /** A server that answers every connection with these bytes, or never. */
  async function fakeServer(answer?: string) {
    const server = createServer((socket) => {
      socket.on('error', () => {}).once('data', () => answer !== undefined && socket.end(answer))
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void server.close())
    await serve(phpHandler(`fcgi://127.0.0.1:${server.address().port}`))
    script('hello.php', 'echo "hello";')
    return server
  }

  it.each([
    ['', 'it closed the connection early'],
    ['HTTP/1.1 400 Bad Request\r\n\r\n', "it doesn't speak FastCGI"],
    ['\x01\x03\0\x01\0\x08\0\0\0\0\0\0\x02\0\0\0', 'it turned the request away'],
  ])('gives 503 for a server that answers %j', async (answer, cause) => {
    await fakeServer(answer)
    expect((await ask('/hello.php')).status).toBe(503)
    await expect.poll(() => sites.log('error')).toContain(cause)
  })

  it('waits for a Unix socket whose queue is full', async () => {
    const busy = await startPhpFpm({}, 1)
    onTestFinished(() => busy.stop())
    await serve(phpHandler(busy.unix))
    script('nap.php', 'usleep(50000);')
    const answers = await Promise.all(Array.from({ length: 20 }, () => ask('/nap.php')))
    expect(answers.map(({ status }) => status)).toEqual(Array(20).fill(200))
  })

  it('hangs up on a silent server when the client leaves', async () => {
    const server = await fakeServer()
    const client = connect(port, '127.0.0.1')
    client.write('GET /hello.php HTTP/1.1\r\nHost: localhost\r\n\r\n')
    const [upstream] = await once(server, 'connection')
    client.destroy()
    await expect.poll(() => upstream.destroyed).toBe(true)
  })
})
