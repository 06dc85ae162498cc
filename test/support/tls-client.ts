import { once } from 'node:events'
import { connect as connectHttp2, type ClientHttp2Session } from 'node:http2'
import { connect, type ConnectionOptions, type TLSSocket } from 'node:tls'
import { parseResponse } from './raw-http.ts'

export interface TlsRequest extends ConnectionOptions {
  port: number
  /** The SNI name. Null sends none. */
  sni: string | null
  /** The Host header: the SNI name by default. Null means HTTP/1.0 with none. */
  name?: string | null
  target?: string
}

/** A connection to loopback that takes any certificate. */
function connectTls({ sni, ...options }: TlsRequest): TLSSocket {
  const servername = sni ?? ''
  return connect({ host: '127.0.0.1', servername, rejectUnauthorized: false, ...options })
}

/** One HTTP/1 request on a connection of its own. Null if the handshake or the client is refused. */
export async function tlsRequest(request: TlsRequest) {
  const { sni, name = sni, target = '/' } = request
  const socket = connectTls(request)
  let session: Buffer | undefined
  socket.on('session', (ticket) => (session = ticket))
  try {
    await once(socket, 'secureConnect')
    const handshake = {
      certificate: socket.getPeerCertificate().subjectaltname?.replaceAll('DNS:', ''),
      version: socket.getProtocol(),
      cipher: socket.getCipher().name,
      alpn: socket.alpnProtocol,
      resumed: socket.isSessionReused(),
    }
    const head = name === null ? 'HTTP/1.0' : `HTTP/1.1\r\nHost: ${name}\r\nConnection: close`
    socket.write(`GET ${target} ${head}\r\n\r\n`)
    return { ...handshake, ...parseResponse(Buffer.concat(await socket.toArray())), session }
  } catch {
    return null
  } finally {
    socket.destroy()
  }
}

export function http2Session(port: number, name: string): ClientHttp2Session {
  const createConnection = () => connectTls({ port, sni: name, ALPNProtocols: ['h2'] })
  return connectHttp2(`https://${name}`, { createConnection }).on('error', () => {})
}

/** Rejects if the stream is reset with an error. */
export async function http2Request(
  session: ClientHttp2Session,
  sent: object,
  body?: Buffer | string,
) {
  const stream = session.request({ ...sent }, { endStream: body === undefined })
  if (body !== undefined) stream.end(body)
  const [headers] = await once(stream, 'response')
  const bytes = Buffer.concat(await stream.toArray())
  return { status: headers[':status'], headers, bytes, body: bytes.toString() }
}
