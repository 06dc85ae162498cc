import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, renameSync, symlinkSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { afterAll, describe, expect, it } from 'vitest'
import { createEnvironment } from '../../server/routing/environment.ts'
import { preview } from '../../server/routing/preview.ts'
import { testAuthority, testCertificate } from '../support/certificates.ts'
import { rawRequest } from '../support/raw-http.ts'
import { http2Request, http2Session, tlsRequest } from '../support/tls-client.ts'
import { listenLocally } from '../support/upstreams.ts'
import { clientCertificate } from './client-certificates.ts'
import { startSecureSites } from './secure-sites.ts'

const sites = await startSecureSites()
afterAll(() => sites.stop())
const { port, root, load, pair } = sites
const [a, b] = [await pair('a', 'a.test'), await pair('b', 'b.test')]
const sentFor = async (sni) => (await tlsRequest({ port, sni }))?.certificate
const shownFor = (host, more = {}) =>
  preview(sites.table, { ip: '127.0.0.1', port, host, target: '/', ...more }, createEnvironment())
/** Longer than a worker's view of the disk lasts. */
const noticed = () => sleep(100)

function run(command, ...args) {
  const running = promisify(execFile)(command, args)
  running.child.stdin.end()
  return running.then(({ stdout }) => stdout)
}

it('gives curl, openssl and nghttp the right certificate and protocol', async () => {
  await load({ 'a.test': `${a}\nProtocols h2 http/1.1`, 'b.test': b })
  const curl = (name) =>
    run(
      'curl',
      '-sS',
      '--noproxy',
      '*',
      '--cacert',
      sites.ca,
      '--resolve',
      `${name}:${port}:127.0.0.1`,
      '-w',
      ' %{http_version}',
      `https://${name}:${port}/`,
    )
  expect([await curl('a.test'), await curl('b.test')]).toEqual(['front 2', 'front 1.1'])

  const checks = ['-CAfile', sites.ca, '-verify_hostname', 'b.test', '-alpn', 'h2,http/1.1']
  const said = await run(
    'openssl',
    's_client',
    '-connect',
    `127.0.0.1:${port}`,
    '-servername',
    'b.test',
    ...checks,
  )
  expect(said).toMatch(/Verified peername: b\.test[^]*TLSv1\.3[^]*ALPN protocol: http\/1\.1/)

  const frames = await run('nghttp', '-v', '-H', ':authority: a.test', `https://127.0.0.1:${port}/`)
  expect(frames).toMatch(
    /negotiated protocol: h2[^]*MAX_CONCURRENT_STREAMS\(0x03\):100[^]*:status: 200[^]*front/,
  )
})

it('refuses the versions before TLS 1.2 unless they are asked for', async () => {
  await load({ 'a.test': a, 'b.test': `${b}\nSSLProtocol all\nSSLCipherSuite DEFAULT:@SECLEVEL=0` })
  const old = { port, minVersion: 'TLSv1', maxVersion: 'TLSv1.1', ciphers: 'DEFAULT:@SECLEVEL=0' }
  expect(await tlsRequest({ ...old, sni: 'a.test' })).toBeNull()
  expect(await tlsRequest({ ...old, sni: 'b.test' })).toMatchObject({ version: 'TLSv1.1' })
})

it('changes between HTTP and TLS with the primary, and tells plain HTTP what is wrong', async () => {
  await load({ 'a.test': '' })
  expect((await rawRequest({ port })).body).toBe('front')
  expect(await shownFor('a.test', { scheme: 'https' })).toMatchObject({ status: null })
  await load({ 'a.test': a })
  expect(await tlsRequest({ port, sni: 'a.test' })).toMatchObject({ body: 'front' })
  expect(await rawRequest({ port })).toMatchObject({
    status: 400,
    body: expect.stringContaining('Use https://'),
  })
  expect(await shownFor('a.test', { scheme: 'http' })).toMatchObject({ status: 400 })
  await load({ 'a.test': '' })
  expect((await rawRequest({ port })).body).toBe('front')
})

it('finds the name in a hello that comes in many small records', async () => {
  await load({ 'a.test': a, 'b.test': b })
  const relay = createServer((client) => {
    const server = connect({ host: '127.0.0.1', port, noDelay: true })
    client
      .on('error', () => {})
      .once('data', async (hello) => {
        client.pause()
        for (let at = 5; at < hello.length; at += 40) {
          const piece = hello.subarray(at, at + 40)
          server.write(Buffer.from([22, 3, 1]))
          await sleep(2)
          server.write(Buffer.from([0, piece.length, ...piece]))
        }
        client.pipe(server).pipe(client)
      })
  })
  const answer = await tlsRequest({ port: await listenLocally(relay), sni: 'b.test' })
  relay.close()
  expect(answer).toMatchObject({ certificate: 'b.test', body: 'front' })
})

it.each([[[22, 3, 1, 0, 6, 1, 0, 0, 2, 3, 3]], [[22, 3, 1, 0, 1, 1, 23, 3, 1, 0, 0]], [[22, 3]]])(
  'closes a connection that sends %j, and serves on',
  async (bytes) => {
    await load({ 'a.test': a })
    await once(connect({ host: '127.0.0.1', port }).end(Buffer.from(bytes)).resume(), 'close')
    expect(await sentFor('a.test')).toBe('a.test')
  },
)

it('shows in the preview which certificate is sent, and whether it covers the name', async () => {
  await load({ 'a.test': `${a}\nProtocols h2`, 'b.test': b })
  expect((await shownFor('b.test')).tls).toMatchObject({
    protocol: 'http/1.1',
    certificate: { file: `${root}/b.crt`, names: ['b.test'], covers: true },
  })
  const { tls, steps } = await shownFor('other.test')
  expect(tls).toMatchObject({ protocol: 'h2', certificate: { names: ['a.test'], covers: false } })
  expect(steps.map(({ text }) => text).join()).toContain("It doesn't cover other.test")
})

it('sends a chain file, and the kind of key that the client can use', async () => {
  const middle = await testAuthority('Middle', sites.authority)
  const { certificate, key } = await testCertificate(['a.test'], middle)
  await run(
    'openssl',
    'req',
    '-x509',
    '-newkey',
    'rsa:2048',
    '-nodes',
    '-subj',
    '/CN=x',
    '-addext',
    'subjectAltName=DNS:rsa.test',
    '-keyout',
    `${root}/rsa.key`,
    '-out',
    `${root}/rsa.crt`,
  )
  await load({
    'a.test': `SSLEngine on\nSSLCertificateFile ${sites.write('both.pem', `${key}\n${certificate}`)}
      SSLCertificateChainFile ${sites.write('chain.pem', middle.certificate)}`,
    'b.test': `${b}\nSSLCertificateFile ${root}/rsa.crt\nSSLCertificateKeyFile ${root}/rsa.key`,
  })
  const trusting = { ca: sites.authority.certificate, rejectUnauthorized: true }
  expect(await tlsRequest({ port, sni: 'a.test', ...trusting })).toMatchObject({ status: 200 })
  const by = async (sigalgs) => (await tlsRequest({ port, sni: 'b.test', sigalgs }))?.certificate
  expect([await by('ECDSA+SHA256'), await by('RSA-PSS+SHA256')]).toEqual(['b.test', 'rsa.test'])
})

describe('a certificate on the disk', () => {
  it.each([
    ['is missing', "none.crt doesn't exist", () => a.replace('a.crt', 'none.crt')],
    ['is junk', 'holds no certificate', () => a.replace('a.crt', 'www/index.html')],
    ['has another key', 'holds another key', () => a.replace('a.key', 'b.key')],
    ["isn't named", 'has no SSLCertificateFile', () => 'SSLEngine on'],
  ])('that %s fails its own vhost alone, though that is the primary', async (_, cause, lines) => {
    await load({ 'a.test': lines(), 'b.test': b })
    expect([await sentFor('a.test'), await sentFor('b.test')]).toEqual([undefined, 'b.test'])
    await expect.poll(() => sites.log('error')).toContain(cause)
    const { status, steps } = await shownFor('a.test')
    expect([status, steps.at(-2).text]).toEqual([null, expect.stringContaining(cause)])
  })

  it.each(['after', 'before'])(
    'is kept through a renewal that begins %s its first use',
    async (when) => {
      await load({ 'a.test': await pair(when, 'old.test') })
      if (when === 'after') expect(await sentFor('a.test')).toBe('old.test')
      const renewed = await testCertificate(['new.test'], sites.authority)
      for (const text of ['', renewed.certificate.slice(0, 200), renewed.certificate]) {
        sites.write(`${when}.crt`, text)
        await noticed()
        expect(await sentFor('a.test')).toBe('old.test')
      }
      sites.write(`${when}.key`, renewed.key)
      await noticed()
      expect(await sentFor('a.test')).toBe('new.test')
    },
  )

  it('is swapped when a symlink to it is, under a connection that stays open', async () => {
    const point = (stem) => {
      for (const ending of ['crt', 'key']) {
        symlinkSync(`${stem}.${ending}`, `${root}/next`)
        renameSync(`${root}/next`, `${root}/live.${ending}`)
      }
    }
    point('a')
    await load({ 'a.test': `${a.replaceAll('/a.', '/live.')}\nProtocols h2` })
    const session = http2Session(port, 'a.test')
    await http2Request(session, {})
    point('b')
    await noticed()
    expect(await sentFor('a.test')).toBe('b.test')
    await load({ 'a.test': b })
    expect((await http2Request(session, {})).body).toBe('front')
    session.close()
  })

  it('never has its key served, by any vhost or name', async () => {
    const own = await pair('www/own', 'a.test')
    symlinkSync(`${root}/b.key`, `${root}/www/link.html`)
    sites.write('www/copy.txt', readFileSync(`${root}/b.key`))
    sites.write('www/example.key', sites.authority.key)
    await load({ 'a.test': own, 'b.test': b, 'c.test': `${own}\nErrorDocument 404 /own.key` })
    const ask = (sni, target) => tlsRequest({ port, sni, target })
    for (const target of ['/own.key', '/link.html', '/copy.txt']) {
      expect([target, (await ask('b.test', target)).status]).toEqual([target, 403])
    }
    expect((await ask('c.test', '/missing')).body).not.toContain('PRIVATE KEY')
    expect((await ask('b.test', '/own.crt')).status).toBe(200)
    expect((await ask('b.test', '/example.key')).status).toBe(200)
  })
})

describe('a check of clients', () => {
  const client = clientCertificate(root, 'client', 'ca')
  const guarded = `${a}\nSSLVerifyClient require\nSSLCACertificateFile ${root}/ca.crt`

  it.each(['TLSv1.2', 'TLSv1.3'])(
    "isn't passed by resuming a session of %s",
    async (maxVersion) => {
      await load({ 'a.test': a, 'b.test': guarded })
      const ask = (sni, more = {}) => tlsRequest({ port, sni, maxVersion, ...more })
      const { session } = await ask('a.test')
      expect(await ask('a.test', { session })).toMatchObject({ resumed: true, status: 200 })
      expect(await ask('b.test', { session })).toBeNull()
      expect(await ask('a.test', { session, name: 'b.test' })).toMatchObject({ status: 421 })
      const admitted = await ask('b.test', client)
      expect(admitted.status).toBe(200)
      expect(await ask('b.test', { session: admitted.session })).toBeNull()
    },
  )

  it('holds for a connection that is older than it, and under any policy', async () => {
    await load({ 'a.test': `${a}\nProtocols h2` })
    const session = http2Session(port, 'a.test')
    expect((await http2Request(session, {})).status).toBe(200)
    await load({ 'a.test': guarded, 'b.test': b })
    expect((await http2Request(session, {})).status).toBe(421)
    session.close()

    const { main } = sites.table
    await sites.apply({
      main: { ...main, directives: [{ name: 'SSLVHostSNIPolicy', args: ['insecure'] }] },
    })
    expect((await tlsRequest({ port, sni: 'b.test', name: 'a.test' })).status).toBe(421)
    await sites.apply({ main })
  })

  it('refuses plain HTTP, where a plain primary lets that in', async () => {
    await load({ 'a.test': '', 'b.test': guarded })
    expect((await rawRequest({ port, host: 'b.test' })).status).toBe(403)
  })

  it('in a section takes the certificate of the handshake, and names the user', async () => {
    const section = '<Files index.html>\nSSLVerifyClient require\n</Files>'
    await load({
      'a.test': `${guarded.replace('require', 'optional')}\n${section}\nSSLUserName SSL_CLIENT_S_DN_CN`,
    })
    const target = '/index.html'
    expect((await tlsRequest({ port, sni: 'a.test', target })).status).toBe(403)
    expect((await tlsRequest({ port, sni: 'a.test', target, ...client })).status).toBe(200)
    await expect.poll(() => sites.log('access')).toMatch(/ - client .*index\.html HTTP\/1\.1" 200/)
  })

  it('refuses a certificate as soon as the list has it revoked', async () => {
    const config = sites.write(
      'ca.cnf',
      `[ca]\ndefault_ca=own\n[own]\ndatabase=${sites.write('index', '')}\ndefault_md=sha256`,
    )
    const ca = (...args) =>
      run(
        'openssl',
        'ca',
        '-config',
        config,
        '-cert',
        `${root}/ca.crt`,
        '-keyfile',
        `${root}/ca.key`,
        ...args,
      )
    const publish = () => ca('-gencrl', '-crldays', '1', '-out', `${root}/crl.pem`).then(noticed)
    await publish()
    await load({
      'a.test': `${guarded}\nSSLCARevocationFile ${root}/crl.pem\nSSLCARevocationCheck chain`,
    })
    expect(await tlsRequest({ port, sni: 'a.test', ...client })).toMatchObject({ status: 200 })
    await ca('-revoke', `${root}/client.crt`).then(publish)
    expect(await tlsRequest({ port, sni: 'a.test', ...client })).toBeNull()
  })
})
