import { once } from 'node:events'
import { request, type IncomingMessage } from 'node:http'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { hostOf } from './fixture.ts'
import { childrenOf, residentMegabytes } from './processes.ts'
import { largeBody } from './proxy-upstream.ts'
import { timed, type Recorder } from './results.ts'

const MEBIBYTE = 2 ** 20

async function responseTo(port: number, path: string, upload = 0): Promise<IncomingMessage> {
  const headers = { Host: hostOf(0), 'Content-Length': upload * MEBIBYTE }
  const method = upload > 0 ? 'PUT' : 'GET'
  const sent = request({ host: '127.0.0.1', port, path, method, headers, agent: false })
  largeBody(upload).pipe(sent)
  return ((await once(sent, 'response')) as [IncomingMessage])[0]
}

/** A slow reader rests for 20 ms after each MiB. */
async function download(port: number, mebibytes: number, slow: boolean): Promise<number> {
  let bytes = 0
  for await (const chunk of await responseTo(port, `/app/large/${mebibytes}`)) {
    const before = Math.floor(bytes / MEBIBYTE)
    bytes += (chunk as Buffer).length
    if (slow && Math.floor(bytes / MEBIBYTE) > before) await sleep(20)
  }
  return bytes
}

/** Passes large bodies through a server, and records the speed and how far its workers grow. */
export async function measureTransfers(
  { port, pid, record }: { port: number; pid: number; record: Recorder },
  mebibytes: number,
): Promise<void> {
  const transfers = {
    Download: () => download(port, mebibytes, false),
    'Slow download': () => download(port, mebibytes, true),
    Upload: async () => Number(await text(await responseTo(port, '/app/', mebibytes))),
  }
  const workers = childrenOf(pid)
  const size = () => workers.reduce((sum, worker) => sum + residentMegabytes(worker), 0)
  const before = size()
  for (const [name, transfer] of Object.entries(transfers)) {
    let peak = before
    const sampler = setInterval(() => (peak = Math.max(peak, size())), 20)
    const time = await timed(async () => {
      const bytes = await transfer().finally(() => clearInterval(sampler))
      if (bytes !== mebibytes * MEBIBYTE) throw new Error(`${name}: ${bytes} bytes arrived.`)
    })
    record(`${name} of ${mebibytes} MiB, MiB/s`, mebibytes / (time / 1000))
    record(`${name} of ${mebibytes} MiB, growth of the worker, MB`, peak - before)
  }
}
