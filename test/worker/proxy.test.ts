import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createServer, request, type RequestListener } from 'node:http'
import { buffer, text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { createGunzip } from 'node:zlib'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { rawRequest, type RawRequest } from '../support/raw-http.ts'
import { startDownload, startSites, vhostWith, type Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'

const [port, proxyPort, upPort, adminPort, deadPort] = await Promise.all(
  Array.from({ length: 5 }, unusedPort),
)

let sites: Sites
let onUpstream: RequestListener
const upstream = createServer((incoming, response) => onUpstream(incoming, response))
let adminConnections = 0
const admin = createServer((_incoming, response) => response.end('admin'))
admin.on('connection', () => adminConnections++)

const get = (target: string, more: Partial<RawRequest> = {}) =>
  rawRequest({ port, target, ...more })
const echoHead: RequestListener = ({ method, url, headers }, response) =>
  response.end(JSON.stringify({ method, url, headers }))

beforeAll(async () => {
  upstream.listen(upPort, '127.0.0.1')
  admin.listen(adminPort, '127.0.0.1')
  sites = await startSites({
    listen: [`127.0.0.1:${port}`, `127.0.0.1:${proxyPort}`],
    admin: { ip: '127.0.0.1', port: adminPort },
  })
  const reverse = `
    ProxyPass /app/ http://127.0.0.1:${upPort}/
    ProxyPassReverse /app/ http://127.0.0.1:${upPort}/
    ProxyPass /dead/ http://127.0.0.1:${deadPort}/
    ProxyPass /slashless/ http://127.0.0.1:${upPort}
    ProxyPassMatch ^/glued(.*) http://127.0.0.1:${upPort}$1
    ProxyPass /fresh/ http://127.0.0.1:${upPort}/fresh/ disablereuse=On
    ProxyPass /loop/ http://127.0.0.1:${port}/loop/
    ProxyPass /admin/ http://127.0.0.1:${adminPort}/
    AddOutputFilterByType DEFLATE text/event-stream
    RequestHeader set X-Site reverse
    Header always set X-Always yes
    ErrorDocument 503 "Back soon"`
  const forward = `ProxyRequests On
    BalancerMember balancer://app http://127.0.0.1:${upPort}
    <Proxy *>\nRequire ip 127.0.0.1\n</Proxy>
    <Proxy http://127.0.0.1:${upPort}/secret>\nRequire all denied\n</Proxy>`
  await sites.apply({
    put: [
      vhostWith(reverse),
      vhostWith(forward, { serverName: 'proxy.test', position: 2, addresses: [`*:${proxyPort}`] }),
    ],
  })
})
afterAll(async () => {
  await sites.stop()
  for (const server of [upstream, admin]) server.close().closeAllConnections()
})

describe('headers', () => {
  it('passes the request on without its hop-by-hop headers', async () => {
    onUpstream = echoHead
    const headers = {
      Connection: 'X-Private, X-Site, X-Forwarded-For, Upgrade',
      Upgrade: 'websocket',
      'Keep-Alive': 'timeout=9',
      'Proxy-Authorization': 'Basic eDp5',
      TE: 'trailers',
      'X-Private': 'hop',
      'X-Public': 'end',
    }
    const seen = JSON.parse((await get('/app/a%20b?c=%2F', { method: 'DELETE', headers })).body)
    expect(seen).toEqual({
      method: 'DELETE',
      url: '/a%20b?c=%2F',
      headers: {
        host: `127.0.0.1:${upPort}`,
        connection: 'keep-alive',
        'cdn-loop': 'hostyard',
        'x-public': 'end',
        'x-site': 'reverse',
        'x-forwarded-for': '127.0.0.1',
        'x-forwarded-host': 'localhost',
        'x-forwarded-server': 'localhost',
      },
    })
  })

  it('adds to the X-Forwarded-For of an earlier proxy', async () => {
    onUpstream = echoHead
    const { body } = await get('/app/', { headers: { 'X-Forwarded-For': '192.0.2.1' } })
    expect(JSON.parse(body).headers['x-forwarded-for']).toBe('192.0.2.1, 127.0.0.1')
  })

  it('passes the response on without them, with the config applied', async () => {
    const disposition = Buffer.from('attachment; filename="é中"').toString('latin1')
    onUpstream = ({ socket }) =>
      socket.end(
        'HTTP/1.1 302 Found\r\nConnection: X-Private, close\r\nX-Private: hop\r\n' +
          `Set-Cookie: a=1\r\nSet-Cookie: b=2\r\nLocation: http://127.0.0.1:${upPort}/next\r\n` +
          `Content-Length: 2\r\nContent-Disposition: ${disposition}\r\n\r\nok`,
        'latin1',
      )
    const { status, body, headers, headerList } = await get('/app/', { host: `localhost:${port}` })
    expect([status, body, headers['x-private']]).toEqual([302, 'ok', undefined])
    expect(headers).toMatchObject({
      location: `http://localhost:${port}/app/next`,
      'x-always': 'yes',
      'content-disposition': disposition,
    })
    expect(headerList.filter(([name]) => name === 'Set-Cookie')).toHaveLength(2)
  })
})

describe('streaming', () => {
  it('reuses its connections to the upstream', async () => {
    const sockets = new Set()
    onUpstream = ({ socket }, response) => response.end(String(sockets.add(socket).size))
    for (let n = 0; n < 20; n++) expect((await get('/app/')).status).toBe(200)
    expect(sockets.size).toBeLessThan(4)
  })

  it('opens a connection for each request, with disablereuse', async () => {
    const sockets = new Set()
    onUpstream = ({ socket }, response) => response.end(String(sockets.add(socket).size))
    for (const count of ['1', '2', '3']) expect((await get('/fresh/')).body).toBe(count)
  })

  it.each([
    ['a length', { 'Content-Length': 5_000_000 }],
    ['chunks', { 'Transfer-Encoding': 'chunked' }],
    ['Expect', { 'Content-Length': 5_000_000, Expect: '100-continue' }],
  ])('carries a body sent with %s both ways', async (_how, headers) => {
    onUpstream = (incoming, response) => incoming.pipe(response)
    const body = randomBytes(5_000_000)
    const sent = request({ host: '127.0.0.1', port, path: '/app/', method: 'PUT', headers })
    if ('Expect' in headers) await once(sent, 'continue')
    const [response] = await once(sent.end(body), 'response')
    expect((await buffer(response)).equals(body)).toBe(true)
  })

  it('delivers headers and each event at once, and cancels when the client leaves', async () => {
    const opened = once(upstream, 'request')
    onUpstream = (_incoming, response) => response.flushHeaders()
    const events = await startDownload({ port, path: '/app/' })
    const [, source] = await opened
    source.write('data: 1\n\n')
    expect(String(await once(events, 'data'))).toBe('data: 1\n\n')
    events.destroy()
    await once(source, 'close')
  })

  it('compresses a response without holding any of it back', async () => {
    const opened = once(upstream, 'request')
    onUpstream = (_incoming, response) =>
      response.writeHead(200, { 'Content-Type': 'text/event-stream' }).write('first')
    const headers = { 'Accept-Encoding': 'gzip' }
    const events = (await startDownload({ port, path: '/app/', headers })).pipe(createGunzip())
    expect(String(await once(events, 'data'))).toBe('first')
    const [, source] = await opened
    source.end('last')
    expect(await text(events)).toBe('last')
  })

  it('cancels a request whose client leaves before the upstream answers', async () => {
    onUpstream = () => {}
    const sent = request({ host: '127.0.0.1', port, path: '/app/' }).on('error', () => {})
    sent.end()
    const [, source] = await once(upstream, 'request')
    sent.destroy()
    await once(source, 'close')
    expect(source.writableEnded).toBe(false)
  })

  it('reads from the upstream no faster than the client does', async () => {
    let megabytes = 0
    onUpstream = async (_incoming, response) => {
      for (; megabytes < 128; megabytes++) {
        if (!response.write(Buffer.alloc(2 ** 20))) await once(response, 'drain')
      }
      response.end()
    }
    const download = await startDownload({ port, path: '/app/' })
    for (let before = -1; before < megabytes; await sleep(300)) before = megabytes
    expect(megabytes).toBeLessThan(64)
    await once(download.resume(), 'end')
    expect(megabytes).toBe(128)
  })
})

describe('failures', () => {
  it.each([0, 50_000])(
    'gives the page for 503 when %i bytes meet a dead upstream',
    async (size) => {
      const body = 'x'.repeat(size)
      const response = await get('/dead/', { method: 'POST', body })
      expect(response).toMatchObject({
        status: 503,
        body: 'Back soon',
        headers: { 'x-always': 'yes' },
      })
      await expect
        .poll(() => sites.log('error'))
        .toContain(`Can't proxy to http://127.0.0.1:${deadPort}: it refused the connection.`)
    },
  )

  it.each(['', 'HTTP/1.1 junk\r\n\r\n'])(
    'answers 502 when the upstream ends with %j',
    async (reply) => {
      onUpstream = ({ socket }) => socket.end(reply)
      expect((await get('/app/')).status).toBe(502)
    },
  )

  it('cuts the response when the upstream dies within it', async () => {
    onUpstream = (_incoming, response) => response.write('half', () => response.destroy())
    await expect(startDownload({ port, path: '/app/' }).then(text)).rejects.toThrow()
  })

  it.each([
    ['GET', 200],
    ['POST', 502],
  ])('meets a pooled connection that closes under a %s with %i', async (method, status) => {
    onUpstream = echoHead
    await get('/app/')
    onUpstream = ({ socket }) => {
      onUpstream = echoHead
      socket.resetAndDestroy()
    }
    expect((await get('/app/', { method })).status).toBe(status)
  })

  it("lets no path change the upstream's name", async () => {
    expect((await get('/slashless/0/')).status).toBe(502)
    expect((await get(`/glued@127.0.0.1:${adminPort}/`)).status).toBe(400)
  })

  it('stops a loop, whether a forward-proxy client starts it or not', async () => {
    expect((await get('/loop/')).status).toBe(502)
    expect((await get(`http://127.0.0.1:${port}/loop/`, { port: proxyPort })).status).toBe(502)
    await expect.poll(() => sites.log('error')).toContain('going round in a proxy loop')
  })
})

describe('the forward proxy', () => {
  const through = (target: string, more = {}) => get(target, { port: proxyPort, ...more })

  it('fetches for the clients that it admits', async () => {
    onUpstream = echoHead
    const target = `http://127.0.0.1:${upPort}/x?y`
    expect(JSON.parse((await through(target)).body)).toMatchObject({
      url: '/x?y',
      headers: { host: `127.0.0.1:${upPort}` },
    })
    expect((await through(target, { client: '127.0.0.2' })).status).toBe(403)
  })

  it('lets no other spelling of a path slip past a Proxy section', async () => {
    for (const path of ['/secret', '/%73ecret', '/x/../secret', '//secret', '/x/%2e%2e/secret']) {
      expect((await through(`http://127.0.0.1:${upPort}${path}`)).status, path).toBe(403)
    }
  })

  it('lets no client name a balancer', async () => {
    expect((await through('balancer://app/')).status).toBe(403)
  })

  it('never dials the admin port, though a reverse proxy may', async () => {
    expect((await get('/admin/')).body).toBe('admin')
    for (const host of ['127.0.0.1', '0.0.0.0', '[::ffff:127.0.0.1]', '[::]']) {
      expect((await through(`http://${host}:${adminPort}/`)).status, host).toBe(403)
    }
    for (const host of ['localhost', '127.1', '2130706433', '0x7f.0.0.1']) {
      expect((await through(`http://${host}:${adminPort}/`)).status, host).toBeGreaterThan(399)
    }
    const headers = { Connection: 'CDN-Loop' }
    expect((await through(`http://127.0.0.1:${port}/admin/`, { headers })).status).toBe(403)
    expect(adminConnections).toBe(1)
  })
})
