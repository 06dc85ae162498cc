import { existsSync } from 'node:fs'
import { afterAll, beforeEach, expect, it } from 'vitest'
import { testAuthority, testCertificate } from '../support/certificates.ts'
import { Hostyard } from '../support/hostyard.ts'
import { isRefused, rawRequest } from '../support/raw-http.ts'
import { tlsRequest } from '../support/tls-client.ts'
import { unusedPort } from '../support/unused-port.ts'

const hostyard = await Hostyard.start()
afterAll(() => hostyard.stop())
const [http, port] = [await unusedPort(), await unusedPort()]
const root = hostyard.root('shop')
const own = await testCertificate(['shop.test', 'www.shop.test'], await testAuthority('Root'))
const files = {
  certificateFile: hostyard.file('own.crt', own.certificate),
  keyFile: hostyard.file('own.key', own.key),
}
const SECURE = `SSLEngine on\nSSLCertificateFile ${files.certificateFile}\nSSLCertificateKeyFile ${files.keyFile}`

const vhost = (at, name, lines) =>
  `<VirtualHost *:${at}>\nServerName ${name}\n${lines}\n</VirtualHost>\n`
const load = (...vhosts) => hostyard.load(`Listen 127.0.0.1:${http}\n${vhosts.join('')}`)
const sites = async () => (await hostyard.call('GET', '/vhosts')).body.items
const post = async (path, body) => (await hostyard.call('POST', path, body)).body
const plain = (target = '/', host = 'shop.test') => rawRequest({ port: http, host, target })
const secure = (more = {}) => tlsRequest({ port, sni: 'shop.test', ...more })
async function setSwitch(wish, query = '') {
  return hostyard.call('PUT', `/vhosts/${(await sites())[0].id}/https${query}`, wish)
}

beforeEach(async () => {
  await load(vhost(http, 'shop.test', `ServerAlias www.shop.test\nDocumentRoot ${root}`))
})

it("refuses certificate files that can't be served, and leaves the site as it was", async () => {
  const certificate = { ...files, certificateFile: `${root}/none.crt` }
  const { status, body } = await setSwitch({ enabled: true, port, certificate })
  expect([status, body.detail]).toEqual([422, expect.stringContaining('none.crt')])
  expect((await plain()).body).toBe('shop')
})

it('sets up the listener, a local certificate, the redirect and HSTS, and takes them down', async () => {
  const before = await sites()
  const tried = await setSwitch({ enabled: true, port }, '?dryRun')
  expect(tried.body.impact.map(({ message }) => message).join()).toContain(
    `301 to https://shop.test:${port}/`,
  )
  expect(existsSync(`${hostyard.dataDir}/certificates/shop.test`)).toBe(false)

  expect((await setSwitch({ enabled: true, port, hsts: true })).status).toBe(200)
  const ca = (await hostyard.call('GET', '/local-authority/root')).body
  expect(await secure({ ca, rejectUnauthorized: true })).toMatchObject({
    body: 'shop',
    headers: { 'strict-transport-security': 'max-age=31536000' },
  })
  const { status, headers } = await plain('/a%20b?c', 'www.shop.test')
  expect([status, headers.location]).toEqual([301, `https://www.shop.test:${port}/a%20b?c`])
  expect(await hostyard.export()).toContain(`Listen 127.0.0.1:${port}\n`)
  const { findings } = (await hostyard.call('GET', '/findings')).body
  expect(findings.filter(({ severity }) => severity !== 'info')).toEqual([])

  await setSwitch({ enabled: true, redirect: false })
  const served = await plain()
  expect([served.body, served.headers['strict-transport-security']]).toEqual(['shop', undefined])

  await setSwitch({ enabled: false })
  expect(await sites()).toMatchObject([{ addresses: before[0].addresses, directives: [] }])
})

it("holds the redirect back while an authority's certificate is awaited", async () => {
  await load(vhost(http, 'waiting.test', `DocumentRoot ${root}`))
  expect((await setSwitch({ enabled: true, port, certificate: 'acme' })).status).toBe(200)
  expect((await plain('/', 'waiting.test')).body).toBe('shop')
  const { steps } = await post('/preview', {
    ip: '127.0.0.1',
    port: http,
    host: 'waiting.test',
    target: '/',
  })
  expect(JSON.stringify(steps)).toContain('waits until the certificate is issued')
  await setSwitch({ enabled: true, certificate: files, publicPort: 443 })
  expect((await plain('/', 'waiting.test')).headers.location).toBe('https://waiting.test/')
})

it('refuses a port that serves plain HTTP, and to open a site that checks its clients', async () => {
  await load(vhost(http, 'refused.test', ''), vhost(port, 'other.test', ''))
  expect(await setSwitch({ enabled: true, port })).toMatchObject({
    status: 422,
    body: { detail: expect.stringContaining('other.test serves plain HTTP') },
  })
  expect(existsSync(`${hostyard.dataDir}/certificates/refused.test`)).toBe(false)
  expect(await isRefused({ port })).toBe(true)

  await load(vhost(port, 'shop.test', `${SECURE}\nSSLVerifyClient require`))
  expect((await setSwitch({ enabled: false })).body.detail).toContain('SSLVerifyClient')
})

it('exports a twin that import leaves out, unless someone has edited it', async () => {
  await setSwitch({ enabled: true, port, certificate: files })
  const [exported, before] = [await hostyard.export(), await sites()]
  expect(exported.match(/^<VirtualHost .*/gm)).toEqual([
    `<VirtualHost *:${port}>`,
    `<VirtualHost *:${http}>`,
  ])
  await load()
  await hostyard.load(exported)
  expect(await hostyard.export()).toBe(exported)
  const [{ addresses, directives }] = before
  expect(await sites()).toMatchObject([{ addresses, directives }])

  await hostyard.load(exported.replace('R=301', 'R=302'))
  expect(await sites()).toHaveLength(2)
})

it('is traced, sent for real, compared and mapped', async () => {
  await setSwitch({ enabled: true, port, certificate: files })
  const { stdout } = await hostyard.cli(['explain', `http://shop.test:${http}/`, '--follow'])
  expect(stdout).toContain(`https://shop.test:${port}/: shop.test answers 200`)
  expect(stdout).toContain(`The certificate ${files.certificateFile} is sent. It covers shop.test.`)

  const request = { ip: '127.0.0.1', port, host: 'shop.test', target: '/' }
  for (const [more, status] of [
    [{}, 200],
    [{ scheme: 'http' }, 400],
    [{ port: http, scheme: 'https' }, null],
  ]) {
    expect(await post('/trace/send', { request: { ...request, ...more } })).toMatchObject({
      outcome: 'agrees',
      status,
    })
  }
  const compared = await hostyard.cli(['compare', `https://127.0.0.1:${port}`, '--json'])
  expect(JSON.parse(compared.stdout)).toMatchObject({ skipped: 0, differences: [] })
  const { groups } = (await hostyard.call('GET', '/map')).body
  expect(groups.map(({ address, https }) => [address, https])).toEqual([
    [`*:${http}`, false],
    [`*:${port}`, true],
  ])
})

it('warns of a vhost that disagrees with its primary, and shows a change of scheme as impact', async () => {
  await load(vhost(http, 'a.test', `DocumentRoot ${root}`), vhost(http, 'shop.test', SECURE))
  const { findings } = (await hostyard.call('GET', '/findings')).body
  expect(findings.filter(({ code }) => code === 'tls-mismatch')).toMatchObject([
    { message: expect.stringMatching(/^shop\.test has TLS on, but .* a\.test, has it off/) },
  ])
  const [first, second] = await sites()
  const { body } = await hostyard.call('PATCH', `/vhosts/${first.id}?dryRun`, {
    directives: second.directives,
  })
  expect(body.impact[0].message).toMatch(/was 200 with \S+, will be 200 with \S+ over HTTPS/)
})

it("merges certbot's pair into one site from the command line, and sets its switch there", async () => {
  const redirect = `RewriteEngine on\nRewriteRule ^ https://%{SERVER_NAME}:${port}%{REQUEST_URI} [END,NE,R=permanent]`
  await load(
    `Listen 127.0.0.1:${port}\n`,
    vhost(http, 'shop.test', `ServerAlias www.shop.test\nDocumentRoot ${root}\n${redirect}`),
    vhost(port, 'shop.test', `DocumentRoot ${root}\n${SECURE}`),
  )
  const merged = await hostyard.cli(['https', 'merge', 'shop.test'])
  expect(merged).toMatchObject({ status: 0, stdout: expect.stringContaining('"RewriteEngine On"') })
  expect(await sites()).toMatchObject([
    { addresses: [`*:${http}`, `*:${port}`], serverAliases: ['www.shop.test'] },
  ])
  expect((await plain('/x')).headers.location).toBe(`https://shop.test:${port}/x`)

  expect(
    (await hostyard.cli(['https', 'on', 'shop.test', '--no-redirect', '--http2'])).status,
  ).toBe(0)
  expect((await plain()).body).toBe('shop')
  expect(await hostyard.export()).toContain('Protocols h2 http/1.1')
  expect(await secure()).toMatchObject({ body: 'shop', certificate: 'shop.test, www.shop.test' })
})

it('guards a pin while the last good pair is served in place of a broken file', async () => {
  const certificateFile = hostyard.file('renewing.crt', own.certificate)
  await setSwitch({ enabled: true, port, certificate: { ...files, certificateFile } })
  const request = { ip: '127.0.0.1', port, host: 'shop.test', target: '/' }
  const pin = await post('/pins', { request })
  hostyard.file('renewing.crt', own.certificate.slice(0, 200))
  const shown = async () => (await post('/preview', request)).steps.map(({ text }) => text).join()
  await expect.poll(shown).toContain('is cut short, so the last good pair is served')
  expect(await secure()).toMatchObject({ status: 200 })
  const patch = { documentRoot: `${root}/none` }
  const { status } = await hostyard.call('PATCH', `/vhosts/${(await sites())[0].id}`, patch)
  await hostyard.call('DELETE', `/pins/${pin.id}`)
  expect(status).toBe(409)
})
