import { once } from 'node:events'
import { rmSync, writeFileSync } from 'node:fs'
import { connect } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, describe, expect, it } from 'vitest'
import { importConfig } from '../../server/apache/import.ts'
import { describeWithApache, servableFolder, startApache } from '../support/apache.ts'
import { rawExchange } from '../support/raw-http.ts'
import { startSites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'
import { startUpstream } from '../support/upstreams.ts'

const LARGE = 64 * 1024 * 1024
const root = servableFolder()
writeFileSync(`${root}/a.txt`, 'a')
writeFileSync(`${root}/large`, Buffer.alloc(LARGE))
const upstream = await startUpstream((incoming, response) => {
  const delay = incoming.url === '/late' ? 3000 : 0
  incoming.resume().on('end', () => setTimeout(() => response.end('done'), delay))
})
afterAll(() => {
  upstream.stop()
  rmSync(root, { recursive: true })
})

// What a case doesn't set is far longer than a client here waits, so only its own limit can end it.
const VHOSTS = {
  header: 'RequestReadTimeout header=1',
  capped: 'RequestReadTimeout header=1-2,MinRate=1',
  body: 'RequestReadTimeout body=1',
  steady: 'RequestReadTimeout body=2,MinRate=1',
  silent: 'Timeout 1\nProxyTimeout 100',
  idle: 'KeepAliveTimeout 1',
  once: 'KeepAlive Off',
  twice: 'MaxKeepAliveRequests 2',
}
const ipOf = (name: keyof typeof VHOSTS) => `127.0.0.${Object.keys(VHOSTS).indexOf(name) + 1}`
const configFor = (port: number) =>
  [
    `DocumentRoot ${root}\nKeepAliveTimeout 100\nRequestReadTimeout header=100 body=100`,
    ...Object.entries(VHOSTS).map(([name, lines]) => {
      const address = `${ipOf(name as keyof typeof VHOSTS)}:${port}`
      const body = `ServerName a.test\n${lines}\nProxyPass /app/ ${upstream.url}/`
      return `Listen ${address}\n<VirtualHost ${address}>\n${body}\n</VirtualHost>`
    }),
  ].join('\n')

const GET = 'GET /a.txt HTTP/1.1\r\nHost: a.test\r\n\r\n'
const post = (length: number) =>
  `POST /app/ HTTP/1.1\r\nHost: a.test\r\nConnection: close\r\nContent-Length: ${length}\r\n\r\n`
const statusesIn = (bytes: Buffer | string) =>
  [...String(bytes).matchAll(/HTTP\/1\.1 (\d{3}) /g)].map((match) => Number(match[1]))

function behaves(start: (config: string) => Promise<{ stop(): Promise<void> }>) {
  let port: number
  let server: { stop(): Promise<void> }
  beforeAll(async () => {
    port = await unusedPort()
    server = await start(configFor(port))
  })
  afterAll(() => server.stop())

  /** The statuses that come back until the server closes the connection. */
  const send = async (name: keyof typeof VHOSTS, bytes: string) =>
    statusesIn(await rawExchange({ ip: ipOf(name), port }, bytes))

  async function drip(name: keyof typeof VHOSTS, start: string, count: number) {
    const socket = connect(port, ipOf(name)).on('error', () => {})
    let heard = ''
    socket.on('data', (chunk) => (heard += chunk)).write(start)
    const closed = new Promise((resolve) => socket.on('close', resolve))
    for (let sent = 0; sent < count && socket.writable && !heard; sent++) {
      socket.write('a')
      await sleep(300)
    }
    await closed
    return statusesIn(heard)
  }

  it.concurrent('ends headers that stall', async () => {
    expect(await send('header', 'GET / HTTP/1.1\r\nHost: a')).toEqual([408])
  })

  it.concurrent('closes a connection that never speaks, with no answer', async () => {
    expect(await send('header', '')).toEqual([])
  })

  it.concurrent('ends headers that keep coming, at the longest time', async () => {
    expect(await drip('capped', 'GET / HTTP/1.1\r\nX: ', 60)).toEqual([408])
  })

  it.concurrent('ends a body that stalls', async () => {
    expect(await send('body', `${post(10)}a`)).toEqual([408])
    expect(await send('silent', `${post(10)}a`)).toEqual([408])
  })

  it.concurrent('waits for a body that keeps up its rate', async () => {
    expect(await drip('steady', post(12), 12)).toEqual([200])
  })

  it.concurrent("doesn't hold an upstream's delay against the client", async () => {
    expect(await send('silent', post(0).replace('/app/', '/app/late'))).toEqual([200])
  })

  it.concurrent('gives up a client that stops reading', async () => {
    const socket = connect(port, ipOf('silent')).on('error', () => {})
    socket.write(GET.replace('a.txt', 'large'))
    await sleep(6000)
    await once(socket.resume(), 'close')
    expect(socket.bytesRead).toBeLessThan(LARGE)
  })

  it.concurrent('keeps a connection alive as told', async () => {
    expect(await send('idle', GET + GET)).toEqual([200, 200])
    expect(await send('once', GET + GET)).toEqual([200])
    expect(await send('twice', GET.repeat(5))).toEqual([200, 200, 200])
  })
}

describe('Hostyard', () =>
  behaves(async (text) => {
    const sites = await startSites()
    const { config } = await importConfig({ text }, { dialect: '2.4' })
    await sites.apply({ listeners: config.listeners, main: config.main, put: config.vhosts })
    return sites
  }))

describeWithApache('Apache', () =>
  behaves((config) => {
    const modules = ['mod_authz_core', 'mod_reqtimeout', 'mod_proxy', 'mod_proxy_http']
    return startApache({ config: `StartServers 10\nAcceptFilter http none\n${config}`, modules })
  }),
)
