import { once } from 'node:events'
import { connect, type Socket } from 'node:net'
import { formatRequest, parseResponse, type RawRequest, type RawResponse } from './raw-http.ts'
import { startSites } from './sites.ts'

/** Workers whose responses show, to a `KeptAlive`, whether they were sent from prepared bytes. */
export async function startNumberedSites(options?: Parameters<typeof startSites>[0]) {
  const { NODE_OPTIONS = '' } = process.env
  const preload = new URL('numbered-heads.js', import.meta.url).href
  process.env.NODE_OPTIONS = `${NODE_OPTIONS} --import=${preload}`
  try {
    return await startSites(options)
  } finally {
    process.env.NODE_OPTIONS = NODE_OPTIONS
  }
}

/** Whether these bytes hold a final response up to the end that its own framing gives. */
function isWhole(raw: string, method = 'GET'): boolean {
  const final = raw.replace(/^(HTTP\/1\.1 1\d\d .*?\r\n\r\n)+/s, '')
  const end = final.indexOf('\r\n\r\n')
  if (end < 0) return false
  const [head, body] = [final.slice(0, end + 2), final.slice(end + 4)]
  if (/\r\nConnection: close\r\n/i.test(head)) return false
  const bodiless = method === 'HEAD' || /^\S+ (204|304) /.test(head)
  if (!bodiless && /\r\nTransfer-Encoding: chunked/i.test(head))
    return /(^|\n)0\r\n\r\n$/.test(body)
  const length = bodiless ? 0 : Number(/\r\nContent-Length: (\d+)/i.exec(head)?.[1] ?? Infinity)
  if (body.length > length) throw new Error(`Bytes follow the end of this response:\n${head}`)
  return body.length === length
}

/** Sends requests in turn, on one connection for as long as the server keeps that open. */
export class KeptAlive {
  private readonly sockets = new Map<string, Socket>()
  private readonly heads = new Set<string>()

  async send(request: RawRequest): Promise<RawResponse & { prepared: boolean }> {
    const socket = await this.socketFor(request)
    let raw = ''
    await new Promise<void>((resolve, reject) => {
      socket.removeAllListeners('close').on('close', () => resolve())
      socket.removeAllListeners('data').on('data', (chunk: Buffer) => {
        try {
          if (isWhole((raw += chunk.toString('latin1')), request.method)) resolve()
        } catch (error) {
          reject(error)
        }
      })
      socket.write(formatRequest(request, 'keep-alive'))
    })
    // Any stray bytes wait for the next response, and spoil it.
    socket.removeAllListeners('data').pause()
    const head = /^HTTP\/1\.1 \d+ (Head \d+)\r/.exec(raw)?.[1]
    const prepared = this.heads.has(head)
    if (head) this.heads.add(head)
    return { ...parseResponse(Buffer.from(raw, 'latin1')), prepared }
  }

  close(): void {
    for (const socket of this.sockets.values()) socket.destroy()
  }

  private async socketFor({ ip = '127.0.0.1', port, client }: RawRequest): Promise<Socket> {
    const key = `${ip} ${port} ${client}`
    const known = this.sockets.get(key)
    if (known && !known.destroyed) return known.resume()
    const socket = connect({ host: ip, port, localAddress: client, noDelay: true })
    await once(socket, 'connect')
    this.sockets.set(key, socket)
    return socket.on('error', () => {})
  }
}
