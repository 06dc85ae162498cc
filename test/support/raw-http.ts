import { once } from 'node:events'
import { connect } from 'node:net'

export interface Endpoint {
  /** 127.0.0.1 by default. */
  ip?: string
  port: number
  /** The source address. */
  client?: string
}

export interface RawRequest extends Endpoint {
  /** `localhost` by default. Null means HTTP/1.0 with no `Host`. */
  host?: string | null
  /** Sent as it stands, one byte a character. `/` by default. */
  target?: string
  method?: string
  version?: string
  /** An array repeats the header. */
  headers?: Record<string, string | string[]>
  body?: string | Buffer
}

export interface RawResponse {
  status: number
  /** By lower-case name, with repeated headers joined by `, `. */
  headers: Record<string, string>
  headerList: [name: string, value: string][]
  /** The body with its chunking removed, and not decompressed. */
  bytes: Buffer
  /** `bytes` as UTF-8. */
  body: string
}

/** Sends one request on a connection of its own. Rejects with `ECONNREFUSED` if nothing listens. */
export async function rawRequest(request: RawRequest): Promise<RawResponse> {
  return parseResponse(await rawExchange(request, formatRequest(request)))
}

/** Whether a connection to this address is refused. */
export async function isRefused({ ip = '127.0.0.1', port }: Endpoint): Promise<boolean> {
  const socket = connect({ host: ip, port })
  try {
    await once(socket, 'connect')
    return false
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ECONNREFUSED') return true
    throw error
  } finally {
    socket.destroy()
  }
}

/** Sends any bytes, and gives all that comes back until the server closes the connection. */
export function rawExchange(to: Endpoint, bytes: string | Buffer): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = []
    const socket = connect({ host: to.ip ?? '127.0.0.1', port: to.port, localAddress: to.client })
    socket.setTimeout(20_000, () => {
      reject(new Error(`Port ${to.port} neither answered nor closed within 20 s.`))
      socket.destroy()
    })
    socket.on('data', (chunk: Buffer) => chunks.push(chunk))
    // A server may reset the connection after it has answered a request that it didn't read.
    socket.on('error', (error) => chunks.length === 0 && reject(error))
    socket.on('close', () => resolve(Buffer.concat(chunks)))
    socket.write(typeof bytes === 'string' ? Buffer.from(bytes, 'latin1') : bytes)
  })
}

export function formatRequest(request: RawRequest, connection = 'close'): Buffer {
  const { host = 'localhost', target = '/', method = 'GET', headers = {} } = request
  const version = request.version ?? (host === null ? '1.0' : '1.1')
  const body = Buffer.from(request.body ?? '')
  const given = new Set(Object.keys(headers).map((name) => name.toLowerCase()))
  const framed = given.has('content-length') || given.has('transfer-encoding')
  const lines = [
    `${method} ${target} HTTP/${version}`,
    ...(host === null ? [] : [`Host: ${host}`]),
    ...Object.entries(headers).flatMap(([name, all]) => [all].flat().map((v) => `${name}: ${v}`)),
    ...(request.body === undefined || framed ? [] : [`Content-Length: ${body.length}`]),
    `Connection: ${connection}`,
  ]
  return Buffer.concat([Buffer.from(`${lines.join('\r\n')}\r\n\r\n`, 'latin1'), body])
}

/** Reads the first final response. Its body is all that follows the headers. */
export function parseResponse(raw: Buffer): RawResponse {
  const end = raw.indexOf('\r\n\r\n')
  const [statusLine = '', ...lines] = raw.toString('latin1', 0, end).split('\r\n')
  const status = Number(/^HTTP\/1\.[01] (\d{3})/.exec(statusLine)?.[1])
  if (!status) throw new Error(`Not a response: ${JSON.stringify(raw.toString('latin1', 0, 200))}`)
  const rest = raw.subarray(end + 4)
  if (status < 200 && status !== 101) return parseResponse(rest)

  const headers: Record<string, string> = {}
  const headerList = lines.map((line): [string, string] => {
    const colon = line.indexOf(':')
    return [line.slice(0, colon), line.slice(colon + 1).replace(/^[ \t]+|[ \t]+$/g, '')]
  })
  for (const [name, value] of headerList) {
    const key = name.toLowerCase()
    headers[key] = key in headers ? `${headers[key]}, ${value}` : value
  }
  const bytes = headers['transfer-encoding'] === 'chunked' && rest.length > 0 ? unchunk(rest) : rest
  return { status, headers, headerList, bytes, body: bytes.toString() }
}

function unchunk(chunked: Buffer): Buffer {
  const chunks: Buffer[] = []
  for (let at = 0; ;) {
    const lineEnd = chunked.indexOf('\r\n', at)
    if (lineEnd < 0) throw new Error('The chunked body ends early.')
    const size = parseInt(chunked.toString('latin1', at, lineEnd), 16)
    if (Number.isNaN(size)) throw new Error('The chunked body is malformed.')
    if (size === 0) return Buffer.concat(chunks)
    chunks.push(chunked.subarray(lineEnd + 2, lineEnd + 2 + size))
    at = lineEnd + size + 4
  }
}
