import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { connect, type ClientHttp2Session } from 'node:http2'
import { buffer, text } from 'node:stream/consumers'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { testAuthority, testCertificate } from '../support/certificates.ts'
import { startSites, vhostWith, type Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'
import { startUpstream } from '../support/upstreams.ts'

const port = await unusedPort()
const app = await startUpstream((incoming, response) => {
  if (incoming.url === '/events') response.write('first')
  else if (incoming.method === 'PUT') incoming.pipe(response)
  else response.end(`${incoming.headers.host} ${incoming.headers.cookie}`)
})

let sites: Sites
let session: ClientHttp2Session
beforeAll(async () => {
  sites = await startSites({ listen: [`127.0.0.1:${port}`] })
  const authority = await testAuthority('Test')
  const { certificate, key } = await testCertificate(['localhost'], authority)
  const directives = `SSLEngine On\nProtocols h2 http/1.1
    SSLCertificateFile ${sites.write('site.crt', certificate)}
    SSLCertificateKeyFile ${sites.write('site.key', key)}
    ProxyPreserveHost On\nProxyPass / ${app.url}/`
  await sites.apply({ put: [vhostWith(directives)] })
  session = connect(`https://localhost:${port}`, { host: '127.0.0.1', ca: authority.certificate })
})
afterAll(async () => {
  session.destroy()
  await sites.stop()
  app.stop()
})

it('passes the authority on as Host, and split cookies as one header', async () => {
  expect(await text(session.request({ cookie: ['a=1', 'b=2'] }))).toBe(`localhost:${port} a=1; b=2`)
})

it('carries a body of no stated length both ways', async () => {
  const body = randomBytes(2_000_000)
  const stream = session.request({ ':method': 'PUT' })
  stream.end(body)
  expect((await buffer(stream)).equals(body)).toBe(true)
})

it('cancels the upstream request of one stream, and leaves its neighbour open', async () => {
  async function open() {
    const arrived = once(app.server, 'request')
    const stream = session.request({ ':path': '/events' })
    expect(String(await once(stream, 'data'))).toBe('first')
    return { stream: stream.pause(), source: (await arrived)[1] }
  }
  const [one, other] = [await open(), await open()]
  one.stream.destroy()
  await once(one.source, 'close')
  other.source.end('last')
  expect(await text(other.stream)).toBe('last')
})
