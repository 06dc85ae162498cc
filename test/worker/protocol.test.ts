import { connect } from 'node:net'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { parseResponse, rawExchange, rawRequest } from '../support/raw-http.ts'
import { startSites, vhostWith, type Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'

const HOST = 'Host: localhost\r\n'
const CLOSE = 'Connection: close\r\n'
const SECOND = `GET /b.txt HTTP/1.1\r\n${HOST}${CLOSE}\r\n`

let sites: Sites
let port: number
beforeAll(async () => {
  port = await unusedPort()
  sites = await startSites({ listen: [`127.0.0.1:${port}`] })
  sites.write('www/index.html', 'home')
  sites.write('www/a.txt', 'a'.repeat(400_000))
  sites.write('www/b.txt', 'second')
  sites.write('www/é.txt', 'accent')
  const directives = 'Header always set X-Name "é中"'
  await sites.apply({ put: [vhostWith(directives, { documentRoot: `${sites.root}/www` })] })
})
afterAll(() => sites.stop())

async function statuses(bytes: string) {
  const all = String(await rawExchange({ port }, bytes))
  return [...all.matchAll(/HTTP\/1\.1 (\d{3}) /g)].map((match) => Number(match[1]))
}

// The statuses are those of Apache 2.4.
it.each([
  ['HTTP/1.0 with no Host', 'GET / HTTP/1.0', '', 200],
  ['HTTP/1.1 with no Host', 'GET / HTTP/1.1', '', 400],
  ['a repeated Host', 'GET / HTTP/1.1', HOST + HOST, 400],
  ['a later minor version', 'GET / HTTP/1.2', HOST, 200],
  ['HTTP/0.9 spelled out', 'GET / HTTP/0.9', HOST, 400],
  ['an unknown method', 'FOO / HTTP/1.1', HOST, 501],
  ['a method in lower case', 'get / HTTP/1.1', HOST, 501],
  ['raw UTF-8 in the target', 'GET /\xc3\xa9.txt HTTP/1.1', HOST, 200],
  ['a tab in the target', 'GET /a\tb HTTP/1.1', HOST, 400],
  ['a target with no slash', 'GET foo HTTP/1.1', HOST, 400],
  ['a fragment', 'GET /#x HTTP/1.1', HOST, 400],
  ['an absolute target with no path', 'GET http://a HTTP/1.1', HOST, 200],
  ['OPTIONS *', 'OPTIONS * HTTP/1.1', HOST, 200],
  ['GET *', 'GET * HTTP/1.1', HOST, 400],
  ['CONNECT with no proxy', 'CONNECT localhost:1 HTTP/1.1', HOST, 405],
  ['an unknown expectation', 'GET / HTTP/1.1', `${HOST}Expect: x\r\n`, 417],
  ['a long target', `GET /${'a'.repeat(9000)} HTTP/1.1`, HOST, 414],
  ['an endless target', `GET /${'a'.repeat(70_000)} HTTP/1.1`, HOST, 414],
  ['an endless header', 'GET / HTTP/1.1', `${HOST}X: ${'a'.repeat(70_000)}\r\n`, 400],
])('answers %s', async (_name, line, headers, status) => {
  expect(await statuses(`${line}\r\n${headers}${CLOSE}\r\n`)).toEqual([status])
})

it.each([
  ['both lengths', '1.1', 'Content-Length: 5\r\nTransfer-Encoding: chunked'],
  ['two lengths', '1.1', 'Content-Length: 5\r\nContent-Length: 6'],
  ['a signed length', '1.1', 'Content-Length: +5'],
  ['a coding before chunked', '1.1', 'Transfer-Encoding: gzip, chunked'],
  ['a coding without chunked', '1.1', 'Transfer-Encoding: identity'],
  ['a space before the colon', '1.1', 'Transfer-Encoding : chunked'],
  ['chunks in HTTP/1.0', '1.0', 'Connection: keep-alive\r\nTransfer-Encoding: chunked'],
])('refuses %s, and reads no further request', async (_name, version, framing) => {
  const request = `POST / HTTP/${version}\r\n${HOST}${framing}\r\n\r\n0\r\n\r\n`
  expect(await statuses(request + SECOND)).toEqual([400])
})

it.each([
  ['target', 'GET /', ` HTTP/1.1\r\n${HOST}\r\n`, 414],
  ['header', `GET / HTTP/1.1\r\n${HOST}X: `, '\r\n\r\n', 400],
])('knows an endless %s that arrives in pieces', async (_name, start, end, status) => {
  const socket = connect(port, '127.0.0.1').setNoDelay()
  for (const piece of [start, 'a'.repeat(50_000), 'a'.repeat(50_000), ...end]) {
    socket.write(piece)
    await sleep(5)
    if (piece === '\n') break
  }
  expect(parseResponse(Buffer.from(await text(socket))).status).toBe(status)
})

it('logs a request that it could not read', async () => {
  expect(await statuses('\x01\r\n\r\n')).toEqual([400])
  await expect.poll(() => sites.log('access')).toMatch(/ 127\.0\.0\.1 - - \[.*\] "-" 400 /)
})

it('answers pipelined requests in order, and those before a malformed one', async () => {
  const first = `GET /a.txt HTTP/1.1\r\n${HOST}\r\nGET /none HTTP/1.1\r\n${HOST}\r\n`
  expect(await statuses(first + SECOND)).toEqual([200, 404, 200])
  expect(await statuses(`${first}\x01\r\n\r\n`)).toEqual([200, 404, 400])
  expect(await statuses(`${first}CONNECT localhost:1 HTTP/1.1\r\n${HOST}\r\n`)).toEqual([
    200, 404, 405,
  ])
})

it('reads no further request after a repeated Host', async () => {
  expect(await statuses(`GET / HTTP/1.1\r\n${HOST}${HOST}\r\n${SECOND}`)).toEqual([400])
})

it('skips a body that it has no use for', async () => {
  const post = `POST / HTTP/1.1\r\n${HOST}Content-Length: 5\r\n\r\nhello`
  expect(await statuses(post + SECOND)).toEqual([200, 200])
})

it('treats an offer to upgrade as an ordinary request', async () => {
  const headers = { Connection: 'Upgrade', Upgrade: 'websocket' }
  expect(await rawRequest({ port, headers })).toMatchObject({ status: 200, body: 'home' })
})

it('answers a client that has closed its sending side', async () => {
  const socket = connect(port, '127.0.0.1').end(`GET /a.txt HTTP/1.1\r\n${HOST}\r\n`)
  expect(parseResponse(Buffer.from(await text(socket))).body).toHaveLength(400_000)
})

it.each(['/', '/missing'])("sends a header's UTF-8 bytes unchanged with %s", async (target) => {
  const { headers } = await rawRequest({ port, target })
  expect(Buffer.from(headers['x-name'], 'latin1').toString()).toBe('é中')
})
