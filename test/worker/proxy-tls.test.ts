import { createPrivateKey } from 'node:crypto'
import { rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:https'
import { X509Certificate, X509CrlGenerator } from '@peculiar/x509'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { describeWithApache, servableFolder, startApache } from '../support/apache.ts'
import { DAY, testAuthority, testCertificate } from '../support/certificates.ts'
import { rawRequest } from '../support/raw-http.ts'
import { startSites, vhostWith, type Sites } from '../support/sites.ts'
import { unusedPort } from '../support/unused-port.ts'
import { listenLocally } from '../support/upstreams.ts'

const folder = servableFolder()
const [authority, stranger] = [await testAuthority('Ours'), await testAuthority('Theirs')]
const identity = await testCertificate(['proxy.test'], authority)
writeFileSync(`${folder}/ca.pem`, authority.certificate)
writeFileSync(`${folder}/identity.pem`, identity.certificate + identity.key)

const servers = []
const serials: string[] = []
async function upstream(name: string, signer = authority, days = {}) {
  const { certificate: cert, key } = await testCertificate([name], signer, days)
  // The list's generator would take a first byte above 0x7f for a negative number.
  serials.push(new X509Certificate(cert).serialNumber.replace(/^(?=[89a-f])/, '00'))
  const options = { cert, key, requestCert: true, rejectUnauthorized: false }
  const server = createServer(options, ({ socket }, response) => {
    response.end(`${socket.servername} ${socket.getPeerCertificate().subjectaltname ?? 'nobody'}`)
  })
  servers.push(server)
  return `ProxyPass / https://localhost:${await listenLocally(server)}/`
}

const good = await upstream('localhost')
const foreign = await upstream('localhost', stranger)
const misnamed = await upstream('site.test')
const expired = await upstream('localhost', authority, { from: -9, until: -1 })

const revoked = await upstream('localhost')

const algorithm = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' }
const secret = createPrivateKey(authority.key).export({ type: 'pkcs8', format: 'der' })
const revocations = await X509CrlGenerator.create({
  issuer: new X509Certificate(authority.certificate).subjectName,
  thisUpdate: new Date(Date.now() - DAY),
  nextUpdate: new Date(Date.now() + DAY),
  entries: serials.slice(-1).map((serialNumber) => ({ serialNumber })),
  signingAlgorithm: algorithm,
  signingKey: await crypto.subtle.importKey('pkcs8', secret, algorithm, false, ['sign']),
})
writeFileSync(
  `${folder}/crl.pem`,
  revocations.toString('pem').replace(/ (X509 )?CRL-/g, ' X509 CRL-'),
)

const REVOKE = `SSLProxyCARevocationFile ${folder}/crl.pem\nSSLProxyCARevocationCheck chain`
const TRUST = `SSLProxyVerify require\nSSLProxyCACertificateFile ${folder}/ca.pem`
const LAX = 'SSLProxyVerify none'

/** The directives, and null or the cause that is logged. */
const CASES: [title: string, lines: string[], cause: string | null][] = [
  ['a trusted certificate', [TRUST, good], null],
  ["a stranger's", [TRUST, foreign], "isn't trusted"],
  ["a stranger's, unverified", [LAX, foreign], null],
  ['one for another name', [TRUST, misnamed], "isn't for localhost"],
  ['one for another name, unverified', [LAX, misnamed], "isn't for localhost"],
  ['one for the preserved host', [TRUST, 'ProxyPreserveHost On', misnamed], null],
  ['one for any name', [TRUST, 'SSLProxyCheckPeerName Off', misnamed], null],
  ['one for any common name', [TRUST, 'SSLProxyCheckPeerCN Off', misnamed], null],
  ['one that is not revoked', [TRUST, REVOKE, good], null],
  ['a revoked one', [TRUST, REVOKE, revoked], 'has been revoked'],
  ['an expired one', [LAX, expired], 'expired on'],
  ['an expired one, unchecked', [LAX, 'SSLProxyCheckPeerExpire Off', expired], null],
]

const port = await unusedPort()
let sites: Sites
beforeAll(async () => {
  sites = await startSites({ listen: [`127.0.0.1:${port}`] })
})
afterAll(async () => {
  await sites.stop()
  for (const server of servers) server.close().closeAllConnections()
  rmSync(folder, { recursive: true })
})

async function answerWith(...lines: string[]) {
  await sites.apply({ put: [vhostWith(['SSLProxyEngine On', ...lines].join('\n'))] })
  return rawRequest({ port, host: 'site.test' })
}

it.each(CASES)('meets an upstream with %s', async (_, lines, cause) => {
  expect((await answerWith(...lines)).status).toBe(cause ? 502 : 200)
  if (cause) await expect.poll(() => sites.log('error')).toContain(`its certificate ${cause}`)
})

it('verifies by default, even where a lax site holds a connection', async () => {
  expect((await answerWith(LAX, good)).status).toBe(200)
  expect((await answerWith(good)).status).toBe(502)
})

it('trusts a folder of authorities, names the host, and shows its own certificate', async () => {
  const own = `SSLProxyMachineCertificateFile ${folder}/identity.pem`
  const { body } = await answerWith(`SSLProxyCACertificatePath ${folder}`, own, good)
  expect(body).toBe('localhost DNS:proxy.test')
})

it('says which file is missing', async () => {
  expect((await answerWith(`SSLProxyCACertificateFile ${folder}/none`, good)).status).toBe(502)
  await expect.poll(() => sites.log('error')).toContain(`${folder}/none can't be read`)
})

describeWithApache('Apache', () => {
  it('accepts the same certificates, and answers 500 for the others', async () => {
    const at = await unusedPort()
    const vhosts = CASES.map(([, lines], index) => {
      const body = ['SSLProxyEngine On', ...lines].join('\n')
      return `<VirtualHost 127.0.0.${index + 1}:${at}>\n${body}\n</VirtualHost>`
    })
    const listens = CASES.map((_, index) => `Listen 127.0.0.${index + 1}:${at}`)
    const modules = ['mod_authz_core', 'mod_ssl', 'mod_proxy', 'mod_proxy_http']
    const apache = await startApache({ config: [...listens, ...vhosts].join('\n'), modules })
    try {
      for (const [index, [title, , cause]] of CASES.entries()) {
        const ip = `127.0.0.${index + 1}`
        const { status } = await rawRequest({ ip, port: at, host: 'site.test' })
        expect.soft(status, title).toBe(cause ? 500 : 200)
      }
    } finally {
      await apache.stop()
    }
  })
})
