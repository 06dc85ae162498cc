import { once } from 'node:events'
import http, { type IncomingMessage } from 'node:http'
import http2 from 'node:http2'
import https from 'node:https'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { errorCode } from '../../server/model/error-code.ts'
import { testAuthority, testCertificate } from './certificates.ts'
import type { Hostyard } from './hostyard.ts'
import { childrenOf } from './processes.ts'
import { unusedPort } from './unused-port.ts'
import { startUpstream } from './upstreams.ts'

const LONGEST_MS = 20 * 60_000
const REQUEST_LIMIT_MS = 60_000

/** Answered requests by kind of client, and failed ones by kind and cause. */
export interface Counts {
  answered: Record<string, number>
  failed: Record<string, number>
}

/** Gives a server a site with a page and an app, on HTTP and HTTPS, and a way to keep that busy. */
export async function mixedSite(hostyard: Pick<Hostyard, 'load' | 'root' | 'file'>) {
  const [port, securePort] = [await unusedPort(), await unusedPort()]
  const upstream = await startUpstream((request, response) => void request.pipe(response))
  const authority = await testAuthority('Test')
  const { certificate, key } = await testCertificate(['a.test'], authority)
  const site = `ServerName a.test\nDocumentRoot ${hostyard.root('page')}\nProxyPass /app ${upstream.url}/ upgrade=websocket`
  await hostyard.load(`Listen 127.0.0.1:${port}\nListen 127.0.0.1:${securePort}
    <VirtualHost *:${port}>\n${site}\n</VirtualHost>
    <VirtualHost *:${securePort}>\n${site}\nSSLEngine on
Protocols h2 http/1.1
    SSLCertificateFile ${hostyard.file('pair.pem', `${certificate}\n${key}`)}\n</VirtualHost>`)

  /** Clients that retry nothing, and ask again as soon as they are answered, until `work` is done. */
  async function under(work: () => Promise<void>, more: Record<string, () => Promise<void>> = {}) {
    const keptAlive = new http.Agent({ keepAlive: true })
    const secure = new https.Agent({ keepAlive: true, ca: authority.certificate })
    let session: http2.ClientHttp2Session | undefined
    const overHttp2 = async () => {
      if (!session || session.closed || session.destroyed) {
        const trust = { ca: authority.certificate, servername: 'a.test' }
        session = http2.connect(`https://127.0.0.1:${securePort}`, trust).on('error', () => {})
      }
      const signal = AbortSignal.timeout(REQUEST_LIMIT_MS)
      const body = await text(session.request({ ':authority': 'a.test' }, { signal }))
      if (body !== 'page') throw new Error(body ? 'a wrong page' : 'ECONNRESET')
    }
    const clients: typeof more = {
      'a page over HTTP/2': overHttp2,
      'a page, on a new connection': () => exchange({ port, agent: false }, 'page'),
      'a page, kept alive': () => exchange({ port, agent: keptAlive }, 'page'),
      'a page over TLS, kept alive': () => exchange({ port: securePort, agent: secure }, 'page'),
      'a POST to an app, kept alive': () =>
        exchange({ port, agent: keptAlive, method: 'POST', path: '/app' }, 'posted'),
      ...more,
    }
    const counts: Counts = { answered: {}, failed: {} }
    const count = (of: Record<string, number>, name: string) => (of[name] = (of[name] ?? 0) + 1)
    let end = Date.now() + LONGEST_MS
    const running = Object.entries(clients).map(async ([kind, ask]) => {
      while (Date.now() < end) {
        await ask().then(
          () => count(counts.answered, kind),
          (error: unknown) => count(counts.failed, `${kind}: ${causeOf(error)}`),
        )
        await sleep(1)
      }
    })
    await work().finally(() => (end = 0))
    await Promise.all(running)
    for (const agent of [keptAlive, secure]) agent.destroy()
    session?.destroy()
    return counts
  }
  return { port, upstream, under }
}

/** HTTP/2 wraps the error of its socket. */
function causeOf(error: unknown): string {
  return errorCode((error as Error).cause ?? error).replace(
    'ERR_STREAM_PREMATURE_CLOSE',
    'ECONNRESET',
  )
}

async function exchange(options: https.RequestOptions, expected: string): Promise<void> {
  const { request } = options.agent instanceof https.Agent ? https : http
  const signal = AbortSignal.timeout(REQUEST_LIMIT_MS)
  const sent = request({ host: '127.0.0.1', headers: { Host: 'a.test' }, signal, ...options })
  sent.on('error', () => {}).end(options.method === 'POST' ? expected : undefined)
  const [response] = (await once(sent, 'response')) as [IncomingMessage]
  const body = await text(response)
  if (response.statusCode !== 200 || body !== expected) throw new Error(`${response.statusCode}`)
}

/** Signals the only child of that kind, and resolves once `isBack` holds with another in its place. */
export async function replaceChild(
  supervisor: number | undefined,
  role: 'control' | 'worker',
  isBack: () => Promise<unknown>,
  signal: NodeJS.Signals = 'SIGKILL',
): Promise<void> {
  const [old] = childrenOf(supervisor, role)
  if (old === undefined) throw new Error(`There is no ${role} process.`)
  process.kill(old, signal)
  for (const end = Date.now() + REQUEST_LIMIT_MS; Date.now() < end;) {
    await sleep(20)
    if (childrenOf(supervisor, role).some((pid) => pid !== old)) {
      // A client's pool must first hear that its connections have closed.
      await sleep(20)
      return void (await isBack())
    }
  }
  throw new Error(`The ${role} process wasn't replaced.`)
}
