import { createPrivateKey, type KeyObject, type X509Certificate } from 'node:crypto'
import { createSecureContext } from 'node:tls'
import { certificatesIn, factsOf, labelOf, moment } from '../analysis/certificates.ts'
import { InputError } from '../analysis/input.ts'
import { covers } from '../model/certificate-names.ts'
import type { Upload } from '../model/certificate.ts'
import type { Pair } from './store.ts'

/** Checks an upload, and puts its chain in order. No message repeats any of the key. */
export function checkedUpload(upload: Upload, mustCover: string[] = []): Pair {
  const own = readCertificates('certificate', upload.certificate)
  const given = upload.chain?.trim() ? readCertificates('chain', upload.chain) : []
  const key = readKey(upload)
  const leaf = own.find((one) => one.checkPrivateKey(key))
  if (!leaf) {
    throw new InputError(
      'key',
      "This isn't the certificate's key. Use the one that it was requested with.",
    )
  }
  const fault = faultOf(leaf, mustCover)
  if (fault) throw new InputError('certificate', fault)
  const chain = inOrder(leaf, [...own, ...given], given.length > 0 ? 'chain' : 'certificate')
  const pair = {
    chain: chain.map((one) => one.toString()).join(''),
    key: key.export({ type: 'pkcs8', format: 'pem' }).toString(),
  }
  try {
    createSecureContext({ cert: pair.chain, key: pair.key })
  } catch (error) {
    const { reason = 'OpenSSL refuses it' } = error as { reason?: string }
    throw new InputError('certificate', `It can't be served: ${reason}.`)
  }
  return pair
}

export function readCertificates(field: string, text: string): X509Certificate[] {
  let found: X509Certificate[]
  try {
    found = certificatesIn(text)
  } catch {
    throw new InputError(field, 'A certificate in this text is damaged. Copy it again, whole.')
  }
  if (found.length > 0) return found
  throw new InputError(field, 'Must be PEM text, which starts with -----BEGIN CERTIFICATE-----.')
}

function readKey({ key, passphrase = '' }: Upload): KeyObject {
  try {
    return createPrivateKey({ key, passphrase })
  } catch {
    if (!key.includes('ENCRYPTED'))
      throw new InputError('key', 'Must be a private key, as PEM text.')
    const message = passphrase
      ? "This doesn't open the key."
      : 'The key is encrypted, and needs it.'
    throw new InputError('passphrase', message)
  }
}

function faultOf(leaf: X509Certificate, mustCover: string[]): string | null {
  const { names, notBefore, notAfter } = factsOf(leaf)
  if (notAfter < Date.now()) return `It expired on ${moment(notAfter)}.`
  if (notBefore > Date.now()) return `It isn't valid until ${moment(notBefore)}.`
  if (names.length === 0) return 'It has no subject alternative name, so no browser accepts it.'
  const missing = mustCover.filter((name) => !covers(names, name))
  return missing.length > 0 ? `It is for ${names.join(', ')}, not ${missing.join(', ')}.` : null
}

function inOrder(leaf: X509Certificate, all: X509Certificate[], field: string): X509Certificate[] {
  const left = new Map(all.map((one) => [one.fingerprint256, one]))
  const chain = [leaf]
  left.delete(leaf.fingerprint256)
  while (left.size > 0) {
    const rest = [...left.values()]
    const signedOne = (issuer: X509Certificate) =>
      chain.some((one) => one.checkIssued(issuer) && one.verify(issuer.publicKey))
    const next = rest.find(signedOne)
    if (!next) {
      const strangers = rest.map(({ subject }) => labelOf(subject)).join(', ')
      const wanted = labelOf(chain.at(-1)?.issuer)
      throw new InputError(
        field,
        `${strangers} isn't part of its chain, which goes on with ${wanted}.`,
      )
    }
    const end = Date.parse(next.validTo)
    if (end < Date.now()) {
      throw new InputError(
        field,
        `${labelOf(next.subject)}, in its chain, expired on ${moment(end)}.`,
      )
    }
    chain.push(next)
    left.delete(next.fingerprint256)
  }
  return chain
}
