import { exec } from 'node:child_process'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { promisify } from 'node:util'
import { expect, it, onTestFinished } from 'vitest'
import { curlCommand } from './curl.ts'

async function sentByShell(request) {
  let head = ''
  const server = createServer((socket) => {
    socket.once('data', (bytes) => {
      head = bytes.toString()
      socket.end('HTTP/1.1 204 No Content\r\n\r\n')
    })
  }).listen(0, '127.0.0.1')
  onTestFinished(() => void server.close())
  await once(server, 'listening')
  const command = curlCommand({ ip: '127.0.0.1', port: server.address().port, ...request }, 'http')
  await promisify(exec)(command, { env: { PATH: process.env.PATH } })
  return head
    .trim()
    .split('\r\n')
    .filter((line) => !/^(User-Agent|Accept):/.test(line))
}

it.each([
  [
    { host: 'A.test', target: '/a/../[b]{c}?d&e' },
    ['GET /a/../[b]{c}?d&e HTTP/1.1', 'Host: A.test'],
  ],
  [{ host: null, target: '/', method: 'HEAD' }, ['HEAD / HTTP/1.0']],
  [
    { host: 'a.test', target: 'http://b.test/#x' },
    ['GET http://b.test/#x HTTP/1.1', 'Host: a.test'],
  ],
  [
    {
      host: "$(echo x)'; echo '",
      target: "/`echo x`'$HOME",
      headers: { 'X-Note': `"it's" $PATH`, '@file': 'x' },
    },
    ["GET /`echo x`'$HOME HTTP/1.1", "Host: $(echo x)'; echo '", `X-Note: "it's" $PATH`],
  ],
  [
    { host: 'a.test', target: '/', headers: { 'X-Note': 'a\r\nX-More: b' } },
    ['GET / HTTP/1.1', 'Host: a.test', 'X-Note: a%0D%0AX-More: b'],
  ],
])('has a shell and curl send %j as it stands', async (request, lines) => {
  expect(await sentByShell(request)).toEqual(lines)
})
