import { once } from 'node:events'
import { connect, isIP, type Socket } from 'node:net'
import { connect as connectTls } from 'node:tls'
import { canonicalIp } from '../../model/address.ts'
import type { PreviewRequest } from '../../model/preview.ts'
import { formatRequest, parseResponse, type WireResponse } from './message.ts'

export const MAX_BODY_BYTES = 1 << 20
const MAX_HEAD_BYTES = 1 << 16
const TIMEOUT_MS = 10_000

interface Peer {
  host: string
  port: number
  /** The source address. */
  localAddress?: string
  /** Set for TLS: the name to ask a certificate for. */
  serverName?: string
}

/** A connection for one request. It is raw, since `node:http` can't send HTTP/1.0 with no `Host`. */
export class Connection {
  /** The IPs of its two ends. */
  readonly client: string
  readonly server: string

  private constructor(private readonly socket: Socket) {
    this.client = canonicalIp(socket.localAddress ?? '') ?? '127.0.0.1'
    this.server = canonicalIp(socket.remoteAddress ?? '') ?? '127.0.0.1'
  }

  static async open({ serverName, ...peer }: Peer): Promise<Connection> {
    // Probes carry no secret and try names that no certificate covers, so none is checked.
    const socket =
      serverName === undefined
        ? connect(peer)
        : connectTls({
            ...peer,
            servername: isIP(serverName) ? '' : serverName,
            rejectUnauthorized: false,
          })
    const timer = setTimeout(() => socket.destroy(new Error('it timed out')), TIMEOUT_MS)
    socket.on('close', () => clearTimeout(timer))
    // An error between opening and sending surfaces when the response is read.
    socket.on('error', () => {})
    await once(socket, serverName === undefined ? 'connect' : 'secureConnect')
    return new Connection(socket)
  }

  /** Sends the request and closes. A large body is read only in part. */
  async send(request: PreviewRequest): Promise<WireResponse> {
    this.socket.write(formatRequest(request))
    const chunks: Buffer[] = []
    let size = 0
    let failure: Error | undefined
    try {
      for await (const chunk of this.socket as AsyncIterable<Buffer>) {
        chunks.push(chunk)
        size += chunk.length
        if (size > MAX_BODY_BYTES + MAX_HEAD_BYTES) throw new Error('the headers never ended')
      }
    } catch (error) {
      failure = error as Error
    }
    const response = parseResponse(Buffer.concat(chunks), !failure)
    if (!response) throw failure ?? new Error("what came back isn't HTTP")
    return response
  }

  close(): void {
    this.socket.destroy()
  }
}

export function causeOf(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException
  if (code === 'ECONNREFUSED') return 'the connection was refused'
  return code === 'ENOTFOUND' ? "its name doesn't resolve" : message || String(code)
}
