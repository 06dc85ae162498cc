import { createPrivateKey } from 'node:crypto'
import { expect, it } from 'vitest'
import { testAuthority, testCertificate } from '../../test/support/certificates.ts'
import { checkedUpload } from './upload.ts'

const root = await testAuthority('Root')
const middle = await testAuthority('Middle', root)
const namesake = await testAuthority('Middle', root)
const ended = await testAuthority('Ended', root, { from: -9, until: -1 })
const leaf = await testCertificate(['a.test', '*.b.test'], middle)
const locked = createPrivateKey(leaf.key).export({
  type: 'pkcs8',
  format: 'pem',
  cipher: 'aes-256-cbc',
  passphrase: 'open',
})
const stored = { chain: leaf.certificate + middle.certificate + root.certificate, key: leaf.key }

it('puts a jumbled chain in order, with no repeat and none of the key', () => {
  const certificate = root.certificate + leaf.key + leaf.certificate + middle.certificate
  expect(
    checkedUpload({ certificate, key: leaf.key, chain: middle.certificate }, ['x.b.test']),
  ).toEqual(stored)
})

it('opens an encrypted key', () => {
  expect(checkedUpload({ certificate: stored.chain, key: locked, passphrase: 'open' })).toEqual(
    stored,
  )
})

it.each([
  ['key', "isn't the certificate's key", { key: middle.key }],
  ['key', 'Must be a private key', { key: leaf.certificate }],
  ['passphrase', 'is encrypted', { key: locked }],
  ['passphrase', "doesn't open", { key: locked, passphrase: 'shut' }],
  ['certificate', 'Must be PEM', { certificate: leaf.key }],
  ['certificate', 'damaged', { certificate: leaf.certificate.replace(/\n.{64}/, '') }],
  [
    'certificate',
    'It expired on',
    await testCertificate(['a.test'], middle, { from: -9, until: -1 }),
  ],
  ['certificate', "isn't valid until", await testCertificate(['a.test'], middle, { from: 1 })],
  ['certificate', 'It is for c.test, not a.test.', await testCertificate(['c.test'], middle)],
  ['chain', 'goes on with Hostyard Middle', { chain: root.certificate }],
  ['chain', "isn't part of its chain", { chain: namesake.certificate }],
  [
    'chain',
    'Hostyard Ended, in its chain, expired',
    { ...(await testCertificate(['a.test'], ended)), chain: ended.certificate },
  ],
])('refuses at %s: %s', (field, says, change) => {
  expect(() => checkedUpload({ ...leaf, ...change }, ['a.test'])).toThrow(
    expect.objectContaining({ field, message: expect.stringContaining(says) }),
  )
})
