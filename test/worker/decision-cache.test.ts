import { rmSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { KeptAlive, startNumberedSites } from '../support/kept-alive.ts'
import { rawExchange, rawRequest } from '../support/raw-http.ts'
import { startSites, vhostWith, type Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'

let sites: Sites
let port: number
let turn = 0
beforeAll(async () => {
  port = await unusedPort()
  sites = await startSites({ listen: [`127.0.0.1:${port}`] })
})
afterAll(() => sites.stop())

/** A site of its own for each test, with a file that has settled. */
async function site(directives = '') {
  const folder = `www${++turn}`
  const write = (name: string, text: string) => sites.write(`${folder}/${name}`, text)
  const path = write('a.txt', 'first')
  const put = (lines: string) =>
    sites.apply({ put: [vhostWith(lines, { documentRoot: `${sites.root}/${folder}` })] })
  await put(directives)
  await sleep(60)
  return { write, put, path, folder: `${sites.root}/${folder}` }
}

/** Enough requests on one connection for the last ones to be sent from prepared bytes. */
async function responses({
  method = 'GET',
  target = '/a.txt',
  headers = '',
  client = '127.0.0.1',
} = {}) {
  const request = `${method} ${target} HTTP/1.1\r\nHost: localhost\r\n${headers}\r\n`
  const last = 'OPTIONS * HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n'
  const all = String(await rawExchange({ port, client }, request.repeat(6) + last))
  return all.split(/(?=HTTP\/1\.1 \d{3} )/).slice(0, -1)
}

const undated = (response: string) => response.replace(/\r\nDate: .*GMT\r\n/, '\r\n')
const distinct = async (request = {}) => [...new Set((await responses(request)).map(undated))]
const only = (pattern: RegExp) => [expect.stringMatching(pattern)]

it.each([
  ['a file', {}, /^HTTP\/1.1 200 .*\r\n\r\nfirst$/s],
  ['HEAD', { method: 'HEAD' }, /Content-Length: 5\r\n.*\r\n\r\n$/s],
  ['a redirect', { target: '/away' }, /^HTTP\/1.1 302 .*<\/html>\s*$/s],
  ['a 304', { headers: 'If-None-Match: *\r\n' }, /^HTTP\/1.1 304 .*\r\n\r\n$/s],
  ['a range', { headers: 'Range: bytes=1-2\r\n' }, /^HTTP\/1.1 206 .*\r\n\r\nir$/s],
])('sends the same bytes each time for %s', async (_, request, pattern) => {
  await site('Redirect /away http://other.test/\nHeader always set X-Name "é中"')
  await responses()
  expect(await distinct(request)).toEqual(only(pattern))
})

it('dates each response anew', async () => {
  await site()
  await responses()
  await sleep(1100)
  const sent = Date.now()
  const [, date] = /Date: (.*)\r/.exec((await responses()).at(-1))
  expect(Date.parse(date)).toBeGreaterThan(sent - 1000)
})

it('follows the file, a new .htaccess and a change of the config', async () => {
  const { write, put, path } = await site('<Directory />\nAllowOverride All\n</Directory>')
  await responses()
  write('a.txt', 'later')
  await sleep(100)
  expect(await distinct()).toEqual(only(/later$/))
  const rules = write('.htaccess', 'Require all denied')
  await sleep(100)
  expect(await distinct()).toEqual(only(/^HTTP\/1.1 403 /))
  rmSync(rules)
  await sleep(100)
  expect(await distinct()).toEqual(only(/later$/))
  await put('Header set X-New yes')
  expect(await distinct()).toEqual(only(/X-New: yes/))
  rmSync(path)
  await sleep(100)
  expect(await distinct()).toEqual(only(/^HTTP\/1.1 404 /))
})

it('gives the name to an earlier site that claims it', async () => {
  await site()
  await responses()
  const fields = { id: 'earlier', position: 0, serverName: 'x.test', serverAliases: ['local*'] }
  await sites.apply({ put: [vhostWith('Redirect / http://x.test/', fields)] })
  expect(await distinct()).toEqual(only(/^HTTP\/1.1 302 /))
  await sites.apply({ remove: ['earlier'] })
})

it('gives no client an answer that was decided for another', async () => {
  await site('<Location />\nRequire ip 127.0.0.1\n</Location>')
  expect(await distinct()).toEqual(only(/first$/))
  expect(await distinct({ client: '127.0.0.2' })).toEqual(only(/^HTTP\/1.1 403 /))
})

it('holds a repeated URL to the limits and to its own connection', async () => {
  await site('LimitRequestFieldSize 50')
  await responses()
  const ask = (headers = {}) => rawRequest({ port, target: '/a.txt', headers })
  expect((await ask()).headers.connection).toBe('close')
  expect((await ask({ X: 'a'.repeat(60) })).status).toBe(400)
  expect((await ask({ Expect: 'more' })).status).toBe(417)
})

it('keeps no answer that rests on the clock or on a rate', async () => {
  const { put } = await site('Header set X-Time %t')
  const time = async () => /X-Time: .*/.exec((await responses()).at(-1))[0]
  const first = await time()
  await sleep(5)
  expect(await time()).not.toBe(first)
  await put('ClientRateLimit 5 3000')
  expect((await responses()).map((one) => one.slice(9, 12)).join()).toBe('200,200,200,200,200,429')
})

it("logs each request's own client and headers", async () => {
  await site()
  await responses({ headers: 'User-Agent: one\r\n' })
  const [response] = await responses({ headers: 'User-Agent: two\r\n', client: '127.0.0.9' })
  const line = new RegExp(
    ` 127.0.0.9 .*"GET /a.txt HTTP/1.1" 200 ${response.length} "-" "two"`,
    'g',
  )
  await expect.poll(() => sites.log('access').match(line)?.length).toBe(6)
})

it.each([
  [true, [false, false, true, true]],
  [false, [false, false, false, false]],
])('sends prepared bytes only if the cache is on: %s', async (decisionCache, expected) => {
  const port = await unusedPort()
  const own = await startNumberedSites({ listen: [`127.0.0.1:${port}`], decisionCache })
  const connection = new KeptAlive()
  onTestFinished(() => (connection.close(), own.stop()))
  await own.apply({ put: [vhostWith('Redirect / http://other.test/')] })
  const prepared = []
  for (let n = 0; n < 4; n++) prepared.push((await connection.send({ port })).prepared)
  expect(prepared).toEqual(expected)
})
