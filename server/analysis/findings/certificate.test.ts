import { describe, expect, it } from 'vitest'
import { folderWith, surroundings, tableOf, vhost } from '../../../test/support/analysis.ts'
import { testAuthority, testCertificate } from '../../../test/support/certificates.ts'
import { blankRecord } from '../../certificates/schedule.ts'
import { allFindings } from './index.ts'

const root = await testAuthority('Root')
const issue = (names, days?) => testCertificate(names, root, days)
const good = await issue(['www.a.test'])
const [ON, CERTIFICATE, KEY] = [
  'SSLEngine on',
  'SSLCertificateFile @/id/crt',
  'SSLCertificateKeyFile @/id/key',
]
const secure = [ON, CERTIFICATE, KEY]
const aliased = (alias) => [...secure, `ServerAlias ${alias}`]

async function findings({
  pair = good,
  lines = secure,
  main = [],
  files = {},
  name = 'www.a.test',
}) {
  const folder = folderWith({ 'id/crt': pair.certificate, 'id/key': pair.key, ...files })
  const config = ['Listen 443', ...main, vhost('*:443', name, ...lines)]
  const table = await tableOf(...config.map((line) => line.replaceAll('@', folder)))
  return (await allFindings(table, surroundings())).filter(({ code }) => code === 'certificate')
}

it.each([
  ['error', "none doesn't exist", { lines: [ON, 'SSLCertificateFile @/none', KEY] }],
  ['error', 'holds no certificate', { files: { 'id/crt': 'junk' } }],
  ['error', 'holds no private key', { lines: [ON, CERTIFICATE] }],
  ['error', 'holds another key', { files: { 'id/key': root.key } }],
  ['error', "chain doesn't exist", { lines: [...secure, 'SSLCertificateChainFile @/chain'] }],
  ['error', 'no authority to check clients', { lines: [...secure, 'SSLVerifyClient require'] }],
  ['error', 'names no certificate', { lines: [ON] }],
  ['error', 'expired on', { pair: await issue(['www.a.test'], { from: -90, until: -1 }) }],
  ['error', "isn't valid until", { pair: await issue(['www.a.test'], { from: 1 }) }],
  [
    'error',
    'is for b.test, so browsers refuse it for www.a.test',
    { pair: await issue(['b.test']) },
  ],
  ['error', 'refuse it for x.y.a.test', { pair: await issue(['*.a.test']), name: 'x.y.a.test' }],
  ['error', 'refuse it for b.test', { main: [CERTIFICATE, KEY], lines: [ON], name: 'b.test' }],
  ['warning', 'refuse it for a.test', { lines: aliased('a.test') }],
  ['warning', 'expires on', { pair: await issue(['www.a.test'], { from: -70, until: 20 }) }],
])('%s: %s', async (severity, says, setUp) => {
  expect(await findings(setUp)).toMatchObject([
    { severity, message: expect.stringContaining(says), source: { vhostId: 'v1' } },
  ])
})

it.each([
  ['a good pair', {}],
  ['a name with a scheme, a port and capitals', { name: 'https://WWW.a.test:443' }],
  ['a wildcard certificate', { pair: await issue(['*.a.test']), lines: aliased('x.a.test') }],
  ['a wildcard alias', { lines: aliased('*.a.test w?.a.test') }],
  ['a vhost with no name', { name: null }],
  [
    'a key in the same file',
    { lines: [ON, CERTIFICATE], files: { 'id/crt': good.key + good.certificate } },
  ],
  ['a missing file while TLS is off', { lines: ['SSLEngine off', 'SSLCertificateFile @/none'] }],
  ['22 days left of 90', { pair: await issue(['www.a.test'], { from: -68, until: 22 }) }],
  ['3 days left of 6', { pair: await issue(['www.a.test'], { from: -3, until: 3 }) }],
])('spares %s', async (_, setUp) => {
  expect(await findings(setUp)).toEqual([])
})

describe('a managed certificate', () => {
  const names = ['www.a.test']
  const standIn = { held: { ...blankRecord.held, standIn: true } }
  const failure = { cause: 'caa', message: 'CAA forbids it.', nextStep: 'Allow it.', detail: null }
  const failed = { lastAttempt: { at: new Date().toISOString(), failure } }
  const managed = (record, account = { '_acme-account.json': '{}' }) => ({
    'id/hostyard.json': JSON.stringify({
      ...blankRecord,
      source: 'acme',
      names,
      follow: true,
      siteNames: names,
      ...record,
    }),
    ...account,
  })
  const lines = aliased('a.test')

  it.each([
    ['info', 'being ordered', { files: managed(standIn) }],
    ['error', 'until you choose an authority', { files: managed(standIn, {}) }],
    ['error', 'CAA forbids it. Allow it.', { files: managed({ ...standIn, ...failed }) }],
    ['info', 'issued again to cover a.test', { lines, files: managed({}) }],
    ['warning', 'refuse it for a.test', { lines, files: managed({ follow: false }) }],
    ['warning', 'a.test. CAA forbids it.', { lines, files: managed(failed) }],
  ])('%s: %s', async (severity, says, setUp) => {
    expect(await findings(setUp)).toMatchObject([
      { severity, message: expect.stringContaining(says) },
    ])
  })
})
