import { once } from 'node:events'
import { createServer } from 'node:net'
import { networkInterfaces } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest'
import { ListenError } from '../../server/deployment/workers/listen-error.ts'
import { isRefused, rawRequest, type Endpoint } from '../support/raw-http.ts'
import { listenersAt, startSites, vhostWith, type Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'

const hasIpv6 = Object.values(networkInterfaces()).some((all) =>
  all?.some(({ address }) => address === '::1'),
)

let sites: Sites
let port: number
beforeAll(async () => {
  sites = await startSites({ count: 2 })
})
beforeEach(async () => {
  port = await unusedPort()
  await sites.apply({ listeners: [], put: [saying('old')], remove: ['one'] })
})
afterAll(() => sites.stop())

const saying = (word: string, fields = {}) => vhostWith(`Redirect / http://${word}/`, fields)
const listen = (...addresses: string[]) => sites.apply({ listeners: listenersAt(...addresses) })

async function wordAt(endpoint: Endpoint) {
  if (await isRefused(endpoint)) return 'refused'
  return new URL((await rawRequest(endpoint)).headers.location ?? '').host
}

async function occupy(host: string, taken: number) {
  const server = createServer().listen(taken, host)
  onTestFinished(() => void server.close())
  await once(server, 'listening')
  return server
}

it.runIf(hasIpv6).each([
  ['*', 'old', 'old'],
  ['0.0.0.0', 'old', 'refused'],
  ['127.0.0.1', 'old', 'refused'],
  ['[::1]', 'refused', 'old'],
])('opens %s for the right families', async (ip, overIpv4, overIpv6) => {
  await listen(`${ip}:${port}`)
  expect([await wordAt({ port }), await wordAt({ ip: '::1', port })]).toEqual([overIpv4, overIpv6])
})

it('counts an IPv4 client on a dual-stack socket as IPv4', async () => {
  const one = saying('one', { id: 'one', position: 2, addresses: [`127.0.0.2:${port}`] })
  await sites.apply({ listeners: listenersAt(`*:${port}`), put: [one] })
  expect([await wordAt({ ip: '127.0.0.2', port }), await wordAt({ port })]).toEqual(['one', 'old'])
})

it('opens only the wider of two listeners that overlap', async () => {
  await listen(`127.0.0.1:${port}`, `*:${port}`, `*:${port}`)
  expect(sites.pool.listeners().map(({ state }) => state)).toEqual(['covered', 'open', 'covered'])
  expect(await wordAt({ ip: '127.0.0.9', port })).toBe('old')
})

it('moves a port between a wildcard and one IP, either way', async () => {
  for (const wildcard of ['*', '0.0.0.0', '*']) {
    await listen(`${wildcard}:${port}`)
    expect(await wordAt({ ip: '127.0.0.2', port })).toBe('old')
    await listen(`127.0.0.1:${port}`)
    expect(await wordAt({ ip: '127.0.0.2', port })).toBe('refused')
    expect(await wordAt({ port })).toBe('old')
  }
})

it('reopens the old socket when a move to a wildcard fails', async () => {
  await listen(`127.0.0.1:${port}`)
  await occupy('127.0.0.2', port)
  await expect(listen(`*:${port}`)).rejects.toThrow(ListenError)
  expect(await wordAt({ port })).toBe('old')
  expect(sites.pool.listeners()).toEqual([
    { address: `127.0.0.1:${port}`, state: 'open', error: null },
  ])
})

it('reopens the wildcard when a move to an IP that this machine lacks fails', async () => {
  await listen(`*:${port}`)
  await expect(listen(`198.51.100.77:${port}`)).rejects.toThrow(
    `Can't listen on 198.51.100.77:${port}: this machine has no such address.`,
  )
  expect(await wordAt({ ip: '127.0.0.2', port })).toBe('old')
})

it('refuses a taken port by name, and opens none of the others', async () => {
  const other = await unusedPort()
  await occupy('127.0.0.1', port)
  await expect(listen(`127.0.0.1:${other}`, `127.0.0.1:${port}`)).rejects.toThrow(
    `Can't listen on 127.0.0.1:${port}: another program is using that port. Stop it, or choose another port. Nothing was changed.`,
  )
  expect(await wordAt({ port: other })).toBe('refused')
  expect(sites.pool.listeners()).toEqual([])
})

it('answers on a prepared listener from the new table, never the old', async () => {
  const listeners = listenersAt(`127.0.0.1:${port}`)
  await sites.pool.prepare(listeners)
  const early = wordAt({ port })
  await sleep(200)
  await sites.commit({ listeners, put: [saying('new')] })
  expect(await early).toBe('new')
})

it('undoes an aborted change, a moved port included', async () => {
  const other = await unusedPort()
  await listen(`127.0.0.1:${port}`)
  const prepared = await sites.pool.prepare(listenersAt(`*:${port}`, `*:${other}`))
  const early = rawRequest({ port: other }).catch(() => 'unanswered')
  await sleep(100)
  await prepared.abort()
  expect(await early).toBe('unanswered')
  expect(await wordAt({ port: other })).toBe('refused')
  expect(await wordAt({ ip: '127.0.0.2', port })).toBe('refused')
  expect(await wordAt({ port })).toBe('old')
})

it('starts without a listener that is taken, lets writes pass, and opens it once it is free', async () => {
  const [taken, other] = [`127.0.0.1:${port}`, await unusedPort()]
  const holder = await occupy('127.0.0.1', port)
  const own = await startSites({ listen: [taken] })
  onTestFinished(() => own.stop())

  await own.apply({ listeners: listenersAt(taken, `*:${other}`), put: [saying('up')] })
  expect(await wordAt({ port: other })).toBe('up')
  expect(own.pool.listeners()).toEqual([
    { address: taken, state: 'failed', error: expect.stringContaining('another program') },
    { address: `*:${other}`, state: 'open', error: null },
  ])

  holder.close()
  await expect.poll(() => wordAt({ port })).toBe('up')
  expect(own.pool.listeners()[0]?.state).toBe('open')
})

it("leaves the dashboard's port free for it", async () => {
  const own = await startSites({ listen: [`*:${port}`], admin: { ip: '127.0.0.1', port } })
  onTestFinished(() => own.stop())
  expect(await wordAt({ port })).toBe('refused')
  expect(own.pool.listeners()[0]?.error).toContain('the dashboard is using that port')
})
