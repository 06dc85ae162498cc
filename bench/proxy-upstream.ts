import { once } from 'node:events'
import { createServer, type ServerResponse } from 'node:http'
import { Readable } from 'node:stream'
import { listenLocally } from '../test/support/upstreams.ts'
import type { Workload } from './fixture.ts'

export const PROXIED: Workload = { name: 'Proxied 1 KiB', path: '/app/small', bytes: 1024 }

const MEBIBYTE = Buffer.alloc(2 ** 20, 'x')

export function largeBody(mebibytes: number): Readable {
  return Readable.from(
    Array.from({ length: mebibytes }, () => MEBIBYTE),
    { objectMode: false },
  )
}

function sendLarge(response: ServerResponse, mebibytes: number): void {
  response.writeHead(200, { 'Content-Length': mebibytes * MEBIBYTE.length })
  largeBody(mebibytes).pipe(response)
}

/**
 * The app behind the proxies, in this process and so on the client's core. It answers a PUT with
 * the count of its bytes, `/large/N` with N MiB, and anything else with the site's small page.
 */
export async function startApp() {
  const server = createServer((incoming, response) => {
    const { method, url = '', headers } = incoming
    if (method === 'PUT') {
      let bytes = 0
      incoming.on('data', (chunk: Buffer) => (bytes += chunk.length))
      incoming.on('end', () => response.end(String(bytes)))
    } else if (url.startsWith('/large/')) sendLarge(response, Number(url.slice('/large/'.length)))
    else response.end(`${String(headers['x-forwarded-host'])} `.padEnd(PROXIED.bytes, '.'))
  })
  server.keepAliveTimeout = 60_000
  const port = await listenLocally(server)
  async function stop() {
    server.close().closeAllConnections()
    await once(server, 'close')
  }
  return { url: `http://127.0.0.1:${port}`, stop }
}
