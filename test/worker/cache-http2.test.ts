import { randomBytes } from 'node:crypto'
import { expect, it, onTestFinished } from 'vitest'
import { cachedSites } from '../support/cached-site.ts'
import { testAuthority, testCertificate } from '../support/certificates.ts'
import { http2Request, http2Session } from '../support/tls-client.ts'

const { site, sites, port } = await cachedSites()

it('shares one fetch among the streams of a connection, and answers later ones itself', async () => {
  const { certificate, key } = await testCertificate(['s0.test'], await testAuthority('Test'))
  const body = randomBytes(500_000)
  const { host, asked } = await site(
    [(_, out) => out.writeHead(200, { 'Cache-Control': 'max-age=600', ETag: '"a"' }).end(body)],
    `SSLEngine On\nProtocols h2 http/1.1
    SSLCertificateFile ${sites().write('site.crt', certificate)}
    SSLCertificateKeyFile ${sites().write('site.key', key)}`,
  )
  const session = http2Session(port, host)
  onTestFinished(() => session.destroy())
  const answers = await Promise.all([1, 2, 3, 4].map(() => http2Request(session, {})))
  expect(answers.map(({ bytes }) => bytes.equals(body))).toEqual([true, true, true, true])
  expect((await http2Request(session, { 'if-none-match': '"a"' })).status).toBe(304)
  expect((await http2Request(session, { range: 'bytes=5-6' })).bytes).toEqual(body.subarray(5, 7))
  expect(asked).toHaveLength(1)
})
