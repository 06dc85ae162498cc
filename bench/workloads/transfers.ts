import { once } from 'node:events'
import { createServer, request, type IncomingMessage } from 'node:http'
import { Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { listenLocally } from '../../test/support/upstreams.ts'
import { firstAnswer } from '../check.ts'
import { hostOf } from '../fixture.ts'
import { plan } from '../plan.ts'
import { childrenOf, residentMegabytes } from '../processes.ts'
import { timed } from '../results.ts'
import type { Workload } from '../session.ts'

const MEBIBYTE = Buffer.alloc(2 ** 20, 'x')
const MEBIBYTES = plan.quick ? 32 : 1024
const BYTES = MEBIBYTES * MEBIBYTE.length

const largeBody = () => Readable.from(Array(MEBIBYTES).fill(MEBIBYTE), { objectMode: false })

/** Answers a PUT with the count of its bytes, and a GET with the large body. */
async function startApp() {
  const server = createServer((incoming, response) => {
    if (incoming.method === 'GET') {
      largeBody().pipe(response.writeHead(200, { 'Content-Length': BYTES }))
      return
    }
    let bytes = 0
    incoming.on('data', (chunk: Buffer) => (bytes += chunk.length))
    incoming.on('end', () => response.end(String(bytes)))
  })
  async function stop() {
    server.close().closeAllConnections()
    await once(server, 'close')
  }
  return { port: await listenLocally(server), stop }
}

async function responseTo(port: number, method: 'GET' | 'PUT'): Promise<IncomingMessage> {
  const headers = { Host: hostOf(0), 'Content-Length': method === 'PUT' ? BYTES : 0 }
  const signal = AbortSignal.timeout(60_000)
  const sent = request({ host: '127.0.0.1', port, path: '/app/', method, headers, signal })
  // A later failure also ends the response, which reports it.
  sent.on('error', () => {})
  if (method === 'PUT') largeBody().pipe(sent)
  else sent.end()
  return ((await once(sent, 'response')) as [IncomingMessage])[0]
}

/** A slow reader rests for 20 ms after each 4 MiB. */
async function download(port: number, slow: boolean): Promise<number> {
  let bytes = 0
  for await (const chunk of await responseTo(port, 'GET')) {
    const before = bytes >> 22
    bytes += (chunk as Buffer).length
    if (slow && bytes >> 22 > before) await sleep(20)
  }
  return bytes
}

const TRANSFERS = {
  Download: (port: number) => download(port, false),
  'Slow download': (port: number) => download(port, true),
  Upload: async (port: number) => Number(await text(await responseTo(port, 'PUT'))),
}

export const transfers: Workload = {
  name: 'transfers',
  title: '1 GiB through the proxy',
  servers: ['Hostyard', 'Apache'],
  setUp: async (session) => session.sites({ count: 10, proxy: session.own(await startApp()).port }),
  async *measure(contender, seat, session) {
    const { pid, port, record } = await session.start(
      seat,
      await contender.prepare({ ...seat, record() {} }),
    )
    await firstAnswer(seat, 0)
    const workers = childrenOf(pid)
    const before = residentMegabytes(workers)
    for (const [name, transfer] of Object.entries(TRANSFERS)) {
      yield
      let peak = before
      const sampler = setInterval(() => (peak = Math.max(peak, residentMegabytes(workers))), 20)
      const time = await timed(async () => {
        const bytes = await transfer(port).finally(() => clearInterval(sampler))
        if (bytes !== BYTES) throw new Error(`${name}: ${bytes} bytes arrived.`)
      })
      record(`${name}, MiB/s`, MEBIBYTES / (time / 1000))
      record(`${name}, growth of the worker, MB`, peak - before)
    }
  },
}
