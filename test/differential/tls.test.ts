import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { generateConfig } from '../../server/apache/generate.ts'
import { importConfig } from '../../server/apache/import.ts'
import { createEnvironment } from '../../server/routing/environment.ts'
import { preview } from '../../server/routing/preview.ts'
import {
  describeWithApache,
  listedModules,
  servableFolder,
  startApache,
} from '../support/apache.ts'
import { testAuthority, testCertificate } from '../support/certificates.ts'
import { rawRequest } from '../support/raw-http.ts'
import { startSites, type Sites } from '../support/sites.ts'
import { tlsRequest } from '../support/tls-client.ts'
import { unusedPort } from '../support/unused-port.ts'
import { clientCertificate } from '../tls/client-certificates.ts'

const root = servableFolder()
const authority = await testAuthority('Root')
for (const name of ['a', 'b', 'wild', 'main']) {
  const pair = await testCertificate([name === 'wild' ? '*.w.test' : `${name}.test`], authority)
  writeFileSync(`${root}/${name}.crt`, pair.certificate)
  writeFileSync(`${root}/${name}.key`, pair.key)
}
mkdirSync(`${root}/www/folder`, { recursive: true })
writeFileSync(`${root}/www/index.html`, 'front')
const clients = {
  direct: clientCertificate(root, 'direct', 'ca'),
  deep: clientCertificate(root, 'deep', 'ca', 'middle'),
  stranger: clientCertificate(root, 'stranger', 'other'),
}

const pair = (name) => `SSLCertificateFile @/${name}.crt\nSSLCertificateKeyFile @/${name}.key`
const secure = (name) => `SSLEngine on\n${pair(name)}`
const vhost = (name, ...lines) => vhostOn('*:PORT', name, ...lines)
const vhostOn = (addresses, name, ...lines) =>
  [
    `<VirtualHost ${addresses}>`,
    `ServerName ${name}`,
    `Header always set X-Site ${name}`,
    ...lines,
    '</VirtualHost>',
  ].join('\n')
const verify = (mode) => `SSLVerifyClient ${mode}\nSSLCACertificateFile @/ca.crt`
const shown = (...names) =>
  names.map((name) => `Header always set X-${name.replaceAll('_', '-')} "%{${name}}s"`)
/** Every SNI name with every Host. */
const crossed = (...names) =>
  [...names, null].flatMap((sni) => [...names, null].map((name) => ({ sni, name })))
const everyClient = (sni) => [{ sni }, ...Object.keys(clients).map((client) => ({ sni, client }))]

const scenarios = {
  'the certificate by SNI, and 421 for a Host with another': [
    [vhost('a.test', secure('a')), vhost('b.test', 'ServerAlias *.b.test', secure('b'))],
    [
      ...crossed('a.test', 'b.test', 'x.b.test', 'unknown.test'),
      { sni: 'B.TEST' },
      { sni: 'b.test.' },
    ],
  ],
  'vhosts that share a certificate, with and without other settings': [
    [
      vhost('a.w.test', secure('wild')),
      vhost('b.w.test', secure('wild'), 'SSLHonorCipherOrder on', 'Protocols h2 http/1.1'),
      vhost('c.w.test', secure('wild'), 'SSLProtocol TLSv1.2'),
      vhost('d.w.test', secure('wild'), 'SSLCipherSuite ECDHE+AES256'),
      vhost('e.w.test', secure('wild'), verify('optional')),
      vhost('f.w.test', secure('wild'), 'SSLProtocol all -SSLv3'),
    ],
    crossed('a.w.test', 'b.w.test', 'c.w.test', 'd.w.test', 'e.w.test', 'f.w.test'),
  ],
  ...Object.fromEntries(
    ['strict', 'authonly'].map((policy) => [
      `SSLVHostSNIPolicy ${policy}`,
      [
        [
          `SSLVHostSNIPolicy ${policy}`,
          vhost('a.test', secure('a')),
          vhost('x.test', secure('a')),
          vhost('b.test', secure('b')),
          vhost('c.test', secure('a'), verify('optional')),
        ],
        crossed('a.test', 'x.test', 'b.test', 'c.test'),
      ],
    ]),
  ),
  'the address before the name': [
    [vhost('a.test', secure('a')), vhostOn('127.0.0.1:PORT', 'b.test', secure('b'))],
    crossed('a.test', 'b.test'),
  ],
  'an earlier wildcard before an exact name': [
    [
      vhost('m.test', secure('main')),
      vhost('a.test', 'ServerAlias *.test', secure('a')),
      vhost('b.test', secure('b')),
    ],
    [{ sni: 'b.test' }],
  ],
  'the main server alone': [[secure('main')], crossed('a.test')],
  'what a vhost inherits': [
    [
      pair('main'),
      'SSLProtocol TLSv1.2',
      vhost('b.test', secure('b'), 'SSLProtocol all'),
      vhost('a.test', 'SSLEngine on'),
    ],
    crossed('a.test', 'b.test'),
  ],
  'a vhost with TLS off behind a primary with it on': [
    [
      vhost('a.test', secure('a')),
      vhost('b.test', `Header set X-Scheme "expr=%{HTTPS} %{REQUEST_SCHEME}"`),
    ],
    [...crossed('a.test', 'b.test'), { sni: 'b.test', target: '/folder' }],
  ],
  'a vhost with TLS on behind a primary with it off': [
    [vhost('a.test'), vhost('b.test', secure('b'))],
    [
      { sni: 'b.test' },
      { plain: true, name: 'b.test' },
      { plain: true, name: 'b.test', target: '/folder' },
    ],
  ],
  SSLStrictSNIVHostCheck: [
    [vhost('a.test', secure('a')), vhost('b.test', secure('a'), 'SSLStrictSNIVHostCheck on')],
    crossed('a.test', 'b.test'),
  ],
  'versions, ciphers and ALPN by vhost': [
    [
      vhost(
        'a.test',
        secure('a'),
        'SSLProtocol -all +TLSv1.3',
        'SSLCipherSuite TLSv1.3 TLS_CHACHA20_POLY1305_SHA256',
        ...shown('SSL_CIPHER'),
      ),
      vhost(
        'b.test',
        secure('b'),
        'SSLProtocol all -TLSv1.3',
        'SSLCipherSuite ECDHE+CHACHA20:ECDHE+AES128',
        'SSLHonorCipherOrder on',
        ...shown('SSL_CIPHER'),
      ),
      vhost('c.test', secure('b'), 'Protocols http/1.1 h2'),
    ],
    ['a.test', 'b.test', 'c.test'].flatMap((sni) => [
      { sni, ALPNProtocols: ['h2', 'http/1.1'] },
      { sni, maxVersion: 'TLSv1.2' },
      { sni, minVersion: 'TLSv1.3' },
      { sni, maxVersion: 'TLSv1.2', ciphers: 'ECDHE+AES256' },
    ]),
  ],
  'client certificates': [
    [
      ...shown(
        'SSL_CLIENT_VERIFY',
        'SSL_CLIENT_S_DN',
        'SSL_CLIENT_S_DN_CN',
        'SSL_CLIENT_I_DN_CN',
        'SSL_CLIENT_M_SERIAL',
        'SSL_CLIENT_V_END',
      ),
      vhost('open.test', secure('a')),
      vhost('require.test', secure('a'), verify('require')),
      vhost('deep.test', secure('a'), verify('require'), 'SSLVerifyDepth 2'),
      vhost('optional.test', secure('a'), verify('optional')),
      vhost(
        'rule.test',
        secure('a'),
        verify('optional'),
        '<Location />\nRequire ssl-verify-client\n</Location>',
      ),
    ],
    [
      ...['open.test', 'require.test', 'deep.test', 'optional.test', 'rule.test'].flatMap(
        everyClient,
      ),
      { sni: 'open.test', name: 'require.test' },
      { sni: null, name: 'require.test', client: 'direct' },
      { sni: 'optional.test', name: 'require.test' },
    ],
  ],
  'variables and URLs': [
    [
      vhost(
        'a.test',
        secure('a'),
        ...shown(
          'HTTPS',
          'SSL_PROTOCOL',
          'SSL_TLS_SNI',
          'SSL_SERVER_SAN_DNS_0',
          'SSL_SERVER_I_DN',
          'SSL_SESSION_RESUMED',
          'SSL_NONE',
        ),
        `Header set X-Expr "expr=%{HTTPS} %{REQUEST_SCHEME} %{SERVER_PORT} %{SSL_PROTOCOL} %{ssl:SSL_TLS_SNI}"`,
        'Header set X-Env "%{HTTPS}e %{SSL_TLS_SNI}e %{SSL_PROTOCOL}e %{SSL_CLIENT_VERIFY}e"',
        '<Location /index.html>\nSSLOptions +StdEnvVars\nSSLRequireSSL\n</Location>',
        'RewriteEngine On\nRewriteRule ^/r /to/%{HTTPS}/%{SSL:SSL_PROTOCOL} [R]',
      ),
    ],
    ['a.test', 'a.test:443', 'a.test:80'].flatMap((name) =>
      ['/index.html', '/folder', '/r'].map((target) => ({ sni: 'a.test', name, target })),
    ),
  ],
  'SSLRequireSSL on plain HTTP': [
    [
      vhost(
        'a.test',
        '<Location /folder>\nSSLRequireSSL\n</Location>',
        '<Location /x>\nRequire ssl\n</Location>',
      ),
    ],
    ['/', '/folder/', '/x'].map((target) => ({ plain: true, name: 'a.test', target })),
  ],
}

/** Apache can't load these as they are written, so only their export is put to it. */
const both = (name, ...lines) =>
  vhostOn('*:OTHER *:PORT', `${name}.test`, secure(name), 'HTTPSPort PORT', ...lines)
const onBoth = (name, ...targets) =>
  targets.flatMap((target) => [
    { sni: name, target },
    { plain: true, other: true, name, target },
  ])
const ownScenarios = {
  'one vhost on both schemes': [
    [
      both('a', `Header always set X-Secure yes "expr=%{HTTPS} == 'on'"`),
      both('b', 'HTTPSRedirect 443', 'ServerAlias c.test'),
    ],
    ['a.test', 'b.test', 'c.test', 'unknown.test'].flatMap((name) => onBoth(name, '/', '/folder')),
  ],
  'the redirect, whatever the target': [
    [both('a', 'HTTPSRedirect On', 'Redirect /old /new')],
    onBoth(
      'a.test',
      '/old',
      '/a%20b%3Fc%2Fd%25?x=%26&y',
      '//two',
      '/?',
      '/%C3%A9',
      '/../x',
      'http://a.test/abs?q',
      'http://a.test',
    ),
  ],
  'a check of clients on both schemes': [
    [both('a', verify('require'))],
    [...onBoth('a.test', '/'), { sni: 'a.test', client: 'direct' }],
  ],
}

const MODULES = 'alias authz_core autoindex dir headers http2 mime rewrite ssl'
  .split(' ')
  .map((name) => `mod_${name}`)

async function ask({ plain, other, client, ...request }, ports) {
  const answer = plain
    ? await rawRequest({ port: ports[other ? 1 : 0], host: request.name, target: request.target })
    : await tlsRequest({ ...request, ...clients[client], port: ports[0] })
  if (!answer) return null
  const { status, headers, certificate, version, alpn } = answer
  const compared = Object.entries(headers).filter(([name]) => /^(x-.*|location)$/.test(name))
  return { status, certificate, version, alpn, headers: Object.fromEntries(compared) }
}

async function askAll(requests, ports) {
  const answers = []
  for (const request of requests) answers.push({ request, answer: await ask(request, ports) })
  return answers
}

async function askApache(config, modules, requests, ports) {
  const apache = await startApache({ config, modules })
  return askAll(requests, ports).finally(() => apache.stop())
}

describeWithApache('TLS, as under Apache', () => {
  let sites: Sites
  beforeAll(async () => {
    sites = await startSites()
  })
  afterAll(async () => {
    await sites.stop()
    rmSync(root, { recursive: true })
  })

  it.each(Object.entries({ ...scenarios, ...ownScenarios }))(
    '%s',
    async (title, [lines, requests]) => {
      const ports = [await unusedPort(), await unusedPort()]
      const text = [
        'Listen 127.0.0.1:PORT',
        'Listen 127.0.0.1:OTHER',
        'ServerName main.test',
        'DocumentRoot @/www',
        ...lines,
      ]
        .join('\n')
        .replaceAll('@', root)
        .replace(/\bPORT\b/g, ports[0])
        .replaceAll('OTHER', ports[1])
      const { config } = await importConfig({ text }, { dialect: '2.4' })
      const exported = generateConfig(config)
      const expected = await askApache(exported, listedModules(exported), requests, ports)
      if (title in scenarios)
        expect(await askApache(text, MODULES, requests, ports)).toEqual(expected)

      const remove = sites.table.config().vhosts.map(({ id }) => id)
      await sites.apply({
        listeners: config.listeners,
        main: config.main,
        put: config.vhosts,
        remove,
      })
      expect(await askAll(requests, ports)).toEqual(expected)

      for (const { request, answer } of expected) {
        const { sni, name = sni, target = '/', plain, other, client, ...handshake } = request
        // A preview's client speaks every version and cipher, and has a trusted certificate or none.
        if (Object.keys(handshake).length > 0 || (client && client !== 'direct')) continue
        const scheme = plain ? 'http' : 'https'
        const asked = {
          ip: '127.0.0.1',
          port: ports[other ? 1 : 0],
          host: name,
          target,
          scheme,
          sni,
        }
        const { status, tls } = await preview(
          sites.table,
          { ...asked, clientCertificate: !!client },
          createEnvironment(),
        )
        const certificate = status === null ? undefined : tls?.certificate?.names.join(', ')
        expect({ request, status, certificate }).toEqual({
          request,
          status: answer?.status ?? null,
          certificate: answer?.certificate,
        })
      }
    },
  )
})
