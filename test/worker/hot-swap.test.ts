import { randomBytes } from 'node:crypto'
import { Agent } from 'node:http'
import { join } from 'node:path'
import { buffer, text } from 'node:stream/consumers'
import { afterEach, beforeEach, expect, it } from 'vitest'
import { isRefused, rawRequest } from '../support/raw-http.ts'
import { listenersAt, startDownload, startSites, vhostWith, type Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'

let sites: Sites
let port: number
beforeEach(async () => {
  port = await unusedPort()
  sites = await startSites({ count: 2, listen: [`127.0.0.1:${port}`] })
})
afterEach(() => sites.stop())

/** A vhost whose page and header both give this number, so that a mix of two tables would show. */
function version(number: number) {
  sites.write(`v${number}/index.html`, String(number))
  return vhostWith(`Header set X-Version ${number}`, {
    documentRoot: join(sites.root, `v${number}`),
  })
}

it('fails no request over 100 swaps under load, and serves each as soon as it is answered', async () => {
  const extra = await unusedPort()
  await sites.apply({ put: [version(0)] })
  let live = 0
  let swapping = true
  const faults: unknown[] = []
  const sockets = new Set()

  const load = Array.from({ length: 32 }, async () => {
    const agent = new Agent({ keepAlive: true, maxSockets: 1 })
    let answered = 0
    for (; swapping && faults.length === 0; answered++) {
      const atLeast = live
      try {
        const response = await startDownload({ port, agent })
        sockets.add(response.socket)
        const seen = { body: await text(response), header: response.headers['x-version'] }
        const right = response.statusCode === 200 && seen.body === seen.header
        if (!right || Number(seen.body) < atLeast) faults.push({ atLeast, ...seen })
      } catch (error) {
        faults.push(error)
      }
    }
    agent.destroy()
    return answered
  })

  try {
    for (let number = 1; number <= 100; number++) {
      const adds = number % 10 === 3
      const removes = number % 10 === 7
      const addresses = [`127.0.0.1:${port}`, ...(adds ? [`*:${extra}`] : [])]
      const listeners = adds || removes ? listenersAt(...addresses) : undefined
      await sites.apply({ listeners, put: [version(number)] })
      live = number
      if (removes) expect(await isRefused({ port: extra })).toBe(true)
      expect((await rawRequest({ port: adds ? extra : port })).body).toBe(String(number))
    }
  } finally {
    swapping = false
  }
  expect(Math.min(...(await Promise.all(load)))).toBeGreaterThan(10)
  expect(faults).toEqual([])
  expect(sockets.size).toBe(32)
})

it('finishes a long download across swaps that remove its vhost and its listener', async () => {
  const content = randomBytes(32 * 1024 * 1024)
  sites.write('v0/big.bin', content)
  await sites.apply({ put: [version(0)] })
  const download = await startDownload({ port, path: '/big.bin' })

  for (let number = 1; number <= 10; number++) await sites.apply({ put: [version(number)] })
  await sites.apply({ listeners: [], remove: ['localhost'] })
  expect(await isRefused({ port })).toBe(true)
  expect((await buffer(download)).equals(content)).toBe(true)
})

it('answers one more request on a kept-alive connection of a removed listener, then closes it', async () => {
  await sites.apply({ put: [version(1)] })
  const agent = new Agent({ keepAlive: true })
  await text(await startDownload({ port, agent }))
  await sites.apply({ listeners: [] })

  const last = await startDownload({ port, agent })
  expect([await text(last), last.headers.connection]).toEqual(['1', 'close'])
})

it('keeps connections alive while their port is between a wildcard and one IP', async () => {
  await sites.apply({ put: [version(1)] })
  const agent = new Agent({ keepAlive: true })
  await text(await startDownload({ port, agent }))
  await sites.pool.prepare(listenersAt(`*:${port}`))

  const during = await startDownload({ port, agent })
  expect([await text(during), during.headers.connection]).toEqual(['1', 'keep-alive'])
  agent.destroy()
})
