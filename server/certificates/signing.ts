import { createPrivateKey, createPublicKey, webcrypto } from 'node:crypto'
import * as x509 from '@peculiar/x509'
import { canonicalIp } from '../model/address.ts'

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' }
const LONGEST_COMMON_NAME = 64

/** A certificate and its P-256 key, as PEM. */
export interface Signer {
  certificate: string
  key: string
}

interface KeyAndValidity {
  key: string
  notBefore: number
  notAfter: number
}

/** An authority's certificate. With no `signer` it is a root. */
export function signAuthority(name: string, fields: KeyAndValidity, signer?: Signer) {
  const { keyCertSign, cRLSign } = x509.KeyUsageFlags
  return sign([{ O: ['Hostyard'] }, { CN: [name] }], fields, signer, [
    new x509.BasicConstraintsExtension(true, undefined, true),
    new x509.KeyUsagesExtension(keyCertSign | cRLSign, true),
  ])
}

/** With no `signer` it is self-signed. */
export function signForNames(names: string[], fields: KeyAndValidity, signer?: Signer) {
  const common = names.find(({ length }) => length <= LONGEST_COMMON_NAME) ?? 'Hostyard'
  const alternatives = names.map((value) => {
    return { type: canonicalIp(value) === null ? 'dns' : 'ip', value } as const
  })
  return sign([{ CN: [common] }], fields, signer, [
    new x509.BasicConstraintsExtension(false, undefined, true),
    new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
    new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
    new x509.SubjectAlternativeNameExtension(alternatives),
  ])
}

async function sign(
  subject: x509.JsonName,
  { key, notBefore, notAfter }: KeyAndValidity,
  signer: Signer | undefined,
  extensions: x509.Extension[],
): Promise<string> {
  const issuer = signer && new x509.X509Certificate(signer.certificate)
  const publicKey = new x509.PublicKey(createPublicKey(key).export({ type: 'spki', format: 'der' }))
  const secret = createPrivateKey(signer?.key ?? key).export({ type: 'pkcs8', format: 'der' })
  const certificate = await x509.X509CertificateGenerator.create({
    subject,
    issuer: issuer?.subjectName ?? subject,
    notBefore: new Date(notBefore),
    notAfter: new Date(notAfter),
    publicKey,
    signingKey: await webcrypto.subtle.importKey('pkcs8', secret, ALGORITHM, false, ['sign']),
    signingAlgorithm: ALGORITHM,
    extensions: [
      ...extensions,
      await x509.SubjectKeyIdentifierExtension.create(publicKey),
      await x509.AuthorityKeyIdentifierExtension.create(issuer?.publicKey ?? publicKey),
    ],
  })
  return `${certificate.toString('pem')}\n`
}
