import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { request } from 'node:http'
import { connect, createServer } from 'node:net'
import { buffer, text } from 'node:stream/consumers'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { WebSocket, WebSocketServer } from 'ws'
import { rawRequest } from '../support/raw-http.ts'
import { startSites, vhostWith, type Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'
import { listenLocally, startUpstream } from '../support/upstreams.ts'

const [port, proxyPort, deadPort] = await Promise.all(Array.from({ length: 3 }, unusedPort))
const app = await startUpstream(async (incoming, response) => {
  response.end(`plain ${await text(incoming)}`)
})
const sockets = new WebSocketServer({
  server: app.server,
  verifyClient: ({ req }) => req.url !== '/refused',
})
sockets.on('connection', (socket, { url, headers }) => {
  socket.send(`${url} for ${headers['x-forwarded-for']}`)
  socket.on('message', (message) => socket.send(message))
})
const echo = createServer({ allowHalfOpen: true }, (socket) =>
  socket.on('error', () => {}).pipe(socket),
)
let adminConnections = 0
const admin = createServer((socket) => socket.end(String(++adminConnections)))
const [echoPort, adminPort] = [await listenLocally(echo), await listenLocally(admin)]

const WS = app.url.replace('http', 'ws')
const site = vhostWith(`
  RewriteEngine On
  RewriteCond %{HTTP:Upgrade} =websocket [NC]
  RewriteRule ^/idiom/(.*) ${WS}/idiom/$1 [P,L]
  ProxyPass /idiom/ ${app.url}/idiom/
  ProxyPass /upgrade/ ${app.url}/up/ upgrade=websocket
  ProxyPass /scheme/ ${WS}/
  ProxyPass /brief/ ${WS}/brief/ timeout=1
  ProxyPass /plain/ ${app.url}/plain/
  ProxyPass /dead/ ws://127.0.0.1:${deadPort}/
  BalancerMember balancer://ws ws://127.0.0.1:${deadPort}
  BalancerMember balancer://ws ${WS}
  ProxyPass /balanced/ balancer://ws/
  <Location /upgrade/private>\nRequire all denied\n</Location>`)

function forwardProxy(more: string) {
  const directives = `ProxyRequests On\n<Proxy *>\nRequire ip 127.0.0.1\n</Proxy>\n${more}`
  return vhostWith(directives, { serverName: 'proxy.test', addresses: [`*:${proxyPort}`] })
}

let sites: Sites
beforeAll(async () => {
  sites = await startSites({
    listen: [`127.0.0.1:${port}`, `127.0.0.1:${proxyPort}`],
    admin: { ip: '127.0.0.1', port: adminPort },
  })
  await sites.apply({ put: [site] })
})
afterAll(async () => {
  for (const socket of sockets.clients) socket.terminate()
  await sites.stop()
  app.stop()
  for (const server of [echo, admin]) server.close()
})

async function openSocket(path: string) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}${path}`)
  const [greeting] = await once(socket, 'message')
  const roundTrip = async (message: string | Buffer): Promise<Buffer> => {
    socket.send(message)
    return (await once(socket, 'message'))[0]
  }
  return { socket, greeting: String(greeting), roundTrip }
}

describe('a WebSocket', () => {
  it.each([
    ['/upgrade/x?y', '/up/x?y'],
    ['/scheme/x', '/x'],
    ['/idiom/x', '/idiom/x'],
    ['/balanced/x', '/x'],
  ])('to %s carries messages both ways', async (path, seen) => {
    const { socket, greeting, roundTrip } = await openSocket(path)
    expect(greeting).toBe(`${seen} for 127.0.0.1`)
    const large = randomBytes(3_000_000)
    expect((await roundTrip(large)).equals(large)).toBe(true)
    socket.close(4000)
    expect((await once(socket, 'close'))[0]).toBe(4000)
  })

  it.each([
    ['/plain/', 200],
    ['/upgrade/private', 403],
    ['/scheme/refused', 401],
    ['/dead/', 503],
  ])('to %s gets a plain %i', async (path, status) => {
    await expect(openSocket(path)).rejects.toThrow(`Unexpected server response: ${status}`)
  })

  it('outlives 100 swaps, and the removal of its vhost', async () => {
    const { socket, roundTrip } = await openSocket('/upgrade/')
    for (let swap = 0; swap < 100; swap++) {
      await sites.apply(swap % 2 ? { put: [{ ...site, note: `${swap}` }] } : { remove: [site.id] })
      expect(String(await roundTrip(`swap ${swap}`))).toBe(`swap ${swap}`)
    }
    socket.close()
  })

  it('is closed at one end when the other is cut', async () => {
    for (const cut of [0, 1]) {
      const accepted = once(sockets, 'connection')
      const ends = [(await openSocket('/upgrade/')).socket, (await accepted)[0]]
      ends[cut].terminate()
      expect((await once(ends[1 - cut], 'close'))[0]).toBe(1006)
    }
  })

  it('is closed after its time limit of silence, and logged', async () => {
    await once((await openSocket('/brief/')).socket, 'close')
    await expect.poll(() => sites.log('access')).toContain('"GET /brief/ HTTP/1.1" 101')
  })

  it('is no reason to lose the body of a request that offers another protocol', async () => {
    const headers = { Connection: 'Upgrade', Upgrade: 'h2c' }
    const sent = { port, target: '/upgrade/', method: 'POST', headers, body: 'a=b' }
    expect((await rawRequest(sent)).body).toBe('plain a=b')
  })
})

describe('CONNECT', () => {
  async function statusFor(path: string, localAddress = '127.0.0.1', at = proxyPort) {
    const options = { host: '127.0.0.1', port: at, method: 'CONNECT', path, localAddress }
    const [response, socket] = await once(request(options).end(), 'connect')
    socket.destroy()
    return response.statusCode
  }

  it('carries bytes both ways, those sent early too, to the end', async () => {
    await sites.apply({ put: [forwardProxy(`AllowCONNECT ${echoPort}`)] })
    const sent = randomBytes(2_000_000)
    const head = `CONNECT localhost:${echoPort} HTTP/1.1\r\nHost: localhost\r\n\r\n`
    const socket = connect(proxyPort, '127.0.0.1').end(Buffer.concat([Buffer.from(head), sent]))
    const received = await buffer(socket)
    const end = received.indexOf('\r\n\r\n') + 4
    expect(received.toString('latin1', 0, end)).toMatch(/^HTTP\/1.1 200 OK\r\nDate: .*\r\n\r\n$/)
    expect(received.subarray(end).equals(sent)).toBe(true)
  })

  it('is for the clients, ports and servers that the config names', async () => {
    await sites.apply({ put: [forwardProxy(`AllowCONNECT ${echoPort} ${deadPort}-${deadPort}`)] })
    expect(await statusFor(`127.0.0.1:${echoPort}`)).toBe(200)
    expect(await statusFor(`127.0.0.1:${deadPort}`)).toBe(503)
    expect(await statusFor(`127.0.0.1:${app.port}`)).toBe(403)
    expect(await statusFor(`127.0.0.1:${echoPort}`, '127.0.0.2')).toBe(403)
    expect(await statusFor('127.0.0.1')).toBe(400)
    expect(await statusFor(`127.0.0.1:${echoPort}`, '127.0.0.1', port)).toBeGreaterThan(399)
  })

  const SPELLINGS = ['127.0.0.1', 'localhost', '0.0.0.0', '[::ffff:127.0.0.1]']

  it('leads neither to the admin port nor back to a listener', async () => {
    await sites.apply({ put: [forwardProxy(`AllowCONNECT ${adminPort} ${port} ${proxyPort}`)] })
    for (const to of [adminPort, port, proxyPort]) {
      for (const host of SPELLINGS) expect(await statusFor(`${host}:${to}`), host).toBe(403)
    }
    expect(adminConnections).toBe(0)
  })

  it.each(['127.0.0.1', 'localhost', '*'])(
    'and a plain request are kept from the address of ProxyBlock %s, by any name',
    async (word) => {
      const fetch = (host: string) =>
        rawRequest({ port: proxyPort, target: `http://${host}:${app.port}/` })
      await sites.apply({ put: [forwardProxy('')] })
      for (const host of SPELLINGS.slice(0, 2)) expect((await fetch(host)).status).toBe(200)
      await sites.apply({ put: [forwardProxy(`AllowCONNECT ${echoPort}\nProxyBlock ${word}`)] })
      for (const host of SPELLINGS) {
        expect([await statusFor(`${host}:${echoPort}`), (await fetch(host)).status]).toEqual([
          403, 403,
        ])
      }
    },
  )
})
