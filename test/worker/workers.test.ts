import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { expect, it, onTestFinished } from 'vitest'
import { isRefused, rawRequest } from '../support/raw-http.ts'
import { listenersAt, startDownload, startSites, vhostWith, type Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'

const saying = (word: string) => ({ put: [vhostWith(`Redirect / http://${word}/`)] })
const locationAt = async (port: number) => (await rawRequest({ port })).headers.location

async function start(count: number) {
  const port = await unusedPort()
  const sites = await startSites({ count, listen: [`127.0.0.1:${port}`] })
  onTestFinished(() => sites.stop())
  await sites.apply(saying('first'))
  return { sites, port }
}

async function replace({ pool }: Sites, pid: number, signal = 'SIGKILL') {
  const { size } = pool
  process.kill(pid, signal)
  await expect
    .poll(() => !pool.pids().includes(pid) && pool.size === size, { timeout: 30_000 })
    .toBe(true)
}

it.each(['SIGKILL', 'SIGTERM'])(
  'replaces workers ended by %s, with the current table',
  async (signal) => {
    const { sites, port } = await start(2)
    await sites.apply(saying('second'))
    for (const pid of sites.pool.pids()) {
      await replace(sites, pid, signal)
      expect(await locationAt(port)).toBe('http://second/')
    }
    await expect.poll(() => sites.log('error')).toMatch(/Worker \d+ .*Starting another/)
  },
)

it('serves a change made while its only worker is dead', async () => {
  const { sites, port } = await start(1)
  const other = await unusedPort()
  process.kill(sites.pool.pids()[0], 'SIGKILL')
  await sites.apply({ listeners: listenersAt(`127.0.0.1:${port}`, `*:${other}`), ...saying('new') })
  expect([await locationAt(port), await locationAt(other)]).toEqual(['http://new/', 'http://new/'])
})

it('replaces a worker that is late for a swap before it answers', async () => {
  const { sites, port } = await start(1)
  const [late] = sites.pool.pids()
  process.kill(late, 'SIGSTOP')
  await sites.apply(saying('second'))
  expect(await locationAt(port)).toBe('http://second/')
  expect(sites.pool.pids()).not.toContain(late)
  await expect.poll(() => sites.log('error')).toContain(`Worker ${late} didn't answer in time`)
})

it('gives new workers a socket that was refused once and opened later', async () => {
  const { sites } = await start(2)
  const port = await unusedPort()
  const listeners = listenersAt(`127.0.0.1:${port}`)
  const holder = createServer().listen(port, '127.0.0.1')
  await once(holder, 'listening')
  await expect(sites.apply({ listeners })).rejects.toThrow('another program')
  holder.close()
  await sites.apply({ listeners })

  const [first, second] = sites.pool.pids()
  await replace(sites, first)
  process.kill(second, 'SIGSTOP')
  const location = await locationAt(port).finally(() => process.kill(second, 'SIGCONT'))
  expect(location).toBe('http://first/')
})

it('finishes open requests when it stops, and waits for no idle client', async () => {
  const { sites, port } = await start(1)
  const content = randomBytes(16 * 1024 * 1024)
  sites.write('big.bin', content)
  await sites.apply({ put: [vhostWith('', { documentRoot: sites.root })] })
  const idle = connect(port, '127.0.0.1').resume()
  const download = await startDownload({ port, path: '/big.bin' })

  const stopped = sites.stopWorkers()
  await once(idle, 'close')
  expect(await isRefused({ port })).toBe(true)
  expect((await buffer(download)).equals(content)).toBe(true)
  await stopped
  expect(sites.log('access')).toContain('"GET /big.bin HTTP/1.1" 200')
})
