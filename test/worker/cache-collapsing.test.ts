import type { ServerResponse } from 'node:http'
import { connect } from 'node:net'
import { expect, it } from 'vitest'
import { cachedSites, type Reply } from '../support/cached-site.ts'

const { site, port } = await cachedSites()
const FRESH = { 'Cache-Control': 'max-age=600' }

/** A site whose upstream holds its first request, until a crowd has gathered behind that. */
async function crowded(then: Reply, config = 'CacheLockMaxAge 60') {
  let held: ServerResponse
  const made = await site([(_, response) => (held = response), then], config)
  const other = await site([FRESH])
  const leader = connect(port, '127.0.0.1').resume()
  leader.write(`GET / HTTP/1.1\r\nHost: ${made.host}\r\nConnection: close\r\n\r\n`)
  await expect.poll(() => made.asked.length).toBe(1)
  const crowd = Promise.all(Array.from({ length: 12 }, (_, n) => made.get({ 'X-A': `${n % 2}` })))
  // The worker reads connections in the order of their arrival.
  await other.get()
  const bodies = async () => (await crowd).map(({ body }) => body)
  return { ...made, held, leader, crowd, bodies }
}

it('makes one fetch for concurrent misses, and gives its cookie to none of the others', async () => {
  const { held, crowd, asked } = await crowded(FRESH)
  held.writeHead(200, { ...FRESH, 'Set-Cookie': 'id=1' }).end('shared')
  for (const { body, headers } of await crowd) {
    expect([body, headers['set-cookie']]).toEqual(['shared', undefined])
    expect(headers['cache-status']).toBe('Hostyard; fwd=uri-miss; collapsed')
  }
  expect(asked).toHaveLength(1)
})

it('makes one more for each variant', async () => {
  const varied = { ...FRESH, Vary: 'X-A' }
  const echo: Reply = ({ headers }, out) => out.writeHead(200, varied).end(headers['x-a'])
  const { held, bodies, asked } = await crowded(echo)
  held.writeHead(200, varied).end('none')
  expect((await bodies()).join('')).toBe('01'.repeat(6))
  expect(asked).toHaveLength(3)
})

it('fetches a private response for each client', async () => {
  const own = { 'Cache-Control': 'private, max-age=600' }
  const { held, bodies } = await crowded(own)
  held.writeHead(200, own).end('secret')
  expect(new Set([...(await bodies()), 'secret']).size).toBe(13)
})

it('lets one take over from a client that leaves', async () => {
  const { leader, bodies, asked } = await crowded(FRESH)
  leader.destroy()
  expect(new Set(await bodies())).toEqual(new Set(['2']))
  expect(asked).toHaveLength(2)
})

it('shares nothing of a response that is cut short', async () => {
  const { held, bodies } = await crowded(FRESH)
  held.writeHead(200, { ...FRESH, 'Content-Length': 100 }).write('half', () => held.destroy())
  for (const body of await bodies()) expect(body).toMatch(/^\d+$/)
})

it('waits no longer than CacheLockMaxAge', async () => {
  const { held, bodies } = await crowded(FRESH, 'CacheLockMaxAge 1')
  for (const body of await bodies()) expect(body).toMatch(/^\d+$/)
  held.end()
})

it('lets go of a client that leaves while it waits', async () => {
  const { host, held, asked, crowd } = await crowded(FRESH)
  const waiter = connect(port, '127.0.0.1').resume()
  waiter.write(`GET / HTTP/1.1\r\nHost: ${host}\r\n\r\n`)
  await (await site([FRESH])).get()
  waiter.end()
  await expect.poll(() => waiter.closed).toBe(true)
  held.writeHead(200, FRESH).end('shared')
  await crowd
  expect([waiter.bytesRead, asked.length]).toEqual([0, 1])
})
