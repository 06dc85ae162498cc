import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, truncateSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { rawExchange, rawRequest } from '../support/raw-http.ts'
import { startSites, vhostWith, type Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'

let sites: Sites
let port: number
beforeAll(async () => {
  port = await unusedPort()
  sites = await startSites({ count: 2, listen: [`127.0.0.1:${port}`] })
  sites.write('www/index.html', 'home')
  sites.write('www/broken/.htaccess', '# fine\n<Files x>\n')
  sites.write('www/denied/.htaccess', 'Require all denied\n')
  const documentRoot = join(sites.root, 'www')
  const directives = `<Directory ${documentRoot}>\nAllowOverride All\n</Directory>`
  await sites.apply({ put: [vhostWith(directives, { documentRoot, serverName: 'shop.test' })] })
})
afterAll(() => sites.stop())

const linesWith = (log: 'access' | 'error', part: string) =>
  sites
    .log(log)
    .split('\n')
    .filter((line) => line.includes(part))

it('writes vhost_combined, escaped as Apache escapes it', async () => {
  const request = 'GET /?"\\ HTTP/1.0\r\nReferer: \r\nUser-Agent: a"b\\c\t\xe9\r\n\r\n'
  const { length } = await rawExchange({ port, client: '127.0.0.7' }, request)
  await expect.poll(() => linesWith('access', '127.0.0.7')).toHaveLength(1)
  const time = /\[\d\d\/[A-Z][a-z]{2}\/\d{4}:\d\d:\d\d:\d\d [+-]\d{4}\]/
  expect(linesWith('access', '127.0.0.7')[0].replace(time, '[TIME]')).toBe(
    String.raw`shop.test:${port} 127.0.0.7 - - [TIME] "GET /?\"\\ HTTP/1.0" 200 ${length} "" "a\"b\\c\t\xe9"`,
  )
})

it('logs every request of every worker on a line of its own', async () => {
  await Promise.all(Array.from({ length: 200 }, () => rawRequest({ port, target: '/?many' })))
  await expect.poll(() => linesWith('access', '"GET /?many HTTP/1.1" 200')).toHaveLength(200)
})

it('logs the file and line of a broken .htaccess, and keeps them from the client', async () => {
  const { status, body } = await rawRequest({ port, target: '/broken/' })
  expect([status, body]).toEqual([500, expect.not.stringContaining('.htaccess')])
  await expect
    .poll(() => linesWith('error', '/broken/'))
    .toEqual([expect.stringMatching(/\[client 127\.0\.0\.1:\d+\] .*broken\/\.htaccess\D+2\b/)])
})

it('logs why a request got 403, on one line whatever its path holds', async () => {
  expect((await rawRequest({ port, target: '/denied/%0aforged%1b' })).status).toBe(403)
  await expect.poll(() => linesWith('error', 'forged')).toHaveLength(1)
  expect(sites.log('error')).not.toMatch(/^forged|[^\P{Cc}\n]/mu)
})

it('rotates a log that has grown too large', async () => {
  const path = sites.write('data/logs/access.log', 'old\n')
  truncateSync(path, 60 * 1024 * 1024)
  await expect.poll(() => existsSync(`${path}.1`)).toBe(true)
  await rawRequest({ port, target: '/?rotated' })
  await expect.poll(() => sites.log('access')).toMatch(/^shop\.test.*rotated.*\n$/)
  expect(readFileSync(`${path}.1`).toString('latin1', 0, 4)).toBe('old\n')
})

it.runIf(existsSync('/dev/full'))(
  'serves on while the disk is full, and logs again after',
  async () => {
    const path = join(sites.dataDir, 'logs/access.log')
    const pids = sites.pool.pids()
    rmSync(path, { force: true })
    mkdirSync(join(sites.dataDir, 'logs'), { recursive: true })
    symlinkSync('/dev/full', path)
    for (let n = 0; n < 5; n++) {
      expect((await rawRequest({ port })).body).toBe('home')
      await sleep(100)
    }
    rmSync(path)
    await rawRequest({ port, target: '/?again' })
    await expect.poll(() => sites.log('access')).toContain('/?again')
    expect(sites.pool.pids()).toEqual(pids)
  },
)

it('writes no access log when that is turned off', async () => {
  const quietPort = await unusedPort()
  const quiet = await startSites({ accessLog: false, listen: [`127.0.0.1:${quietPort}`] })
  onTestFinished(() => quiet.stop())
  expect((await rawRequest({ port: quietPort })).status).toBe(404)
  await quiet.stopWorkers()
  expect(quiet.log('access')).toBe('')
})
