import { X509Certificate } from 'node:crypto'
import { join } from 'node:path'
import type { Files } from '../directives/files.ts'
import type { TlsSettings } from '../directives/tls/session.ts'
import { certificateName, RECORD_FILE } from '../model/certificate-names.ts'
import {
  ACCOUNT_FILE,
  certificateRecordSchema,
  type CertificateRecord,
} from '../model/certificate.ts'
import { readCredentials, UnusableFile } from '../routing/tls/credentials.ts'

const DAY_MS = 86_400_000

export interface CertificateFacts {
  names: string[]
  issuer: string
  notBefore: number
  notAfter: number
  fingerprint: string
}

/** Every certificate in a PEM text. Throws if one is damaged. */
export function certificatesIn(text: string): X509Certificate[] {
  const blocks = text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? []
  return blocks.map((block) => new X509Certificate(block))
}

export function factsOf(certificate: X509Certificate): CertificateFacts {
  // Node quotes a value that holds a comma, and spells the comma as an escape.
  const alternatives = certificate.subjectAltName?.split(', ') ?? []
  const names = alternatives.flatMap((entry) => /^(?:DNS|IP Address):(.+)$/.exec(entry)?.[1] ?? [])
  return {
    names: [...new Set(names.map(certificateName))],
    issuer: labelOf(certificate.issuer),
    notBefore: Date.parse(certificate.validFrom),
    notAfter: Date.parse(certificate.validTo),
    fingerprint: certificate.fingerprint256,
  }
}

/** What people call a subject or an issuer. Node gives undefined for an empty one. */
export function labelOf(distinguishedName: string | undefined): string {
  const part = (key: string) =>
    new RegExp(`^${key}=(.*)$`, 'm').exec(distinguishedName ?? '')?.[1]?.replace(/\\(.)/g, '$1')
  const [organization, name] = [part('O'), part('CN')]
  if (!name || !organization) return name ?? organization ?? 'an unnamed certificate'
  return name.includes(organization) ? name : `${organization} ${name}`
}

/**
 * Its last three weeks, or its last quarter if that is shorter: well after a renewal was due.
 * An upload, which nothing renews, gets at least a week.
 */
export function isNearEnd(
  { notBefore, notAfter }: Pick<CertificateFacts, 'notBefore' | 'notAfter'>,
  now: number,
  isRenewed = true,
): boolean {
  if (!isRenewed && notAfter - now < 7 * DAY_MS) return true
  return notAfter - now < Math.min(21 * DAY_MS, (notAfter - notBefore) / 4)
}

/** Such as 2026-03-01 14:05 UTC. */
export function moment(time: number): string {
  return `${new Date(time).toISOString().slice(0, 16).replace('T', ' ')} UTC`
}

/** `trouble` is why the pair can't be served, as a sentence with no final stop. */
export type Inspection =
  { facts: CertificateFacts; trouble: null } | { facts: null; trouble: string }

const known = new WeakMap<X509Certificate, CertificateFacts>()

/** Reads a certificate, its key and its chain as a handshake would. */
export function inspectPair(
  files: Files,
  certificateFile: string,
  keyFile: string,
  chain: TlsSettings['chain'] = null,
): Inspection {
  const source = { vhostId: null }
  const pair = { certificate: { path: certificateFile, source }, key: { path: keyFile, source } }
  try {
    const { leaf } = readCredentials(files, { pairs: [pair], chain })
    const facts = known.get(leaf) ?? factsOf(leaf)
    known.set(leaf, facts)
    return { facts, trouble: null }
  } catch (error) {
    if (error instanceof UnusableFile) return { facts: null, trouble: error.message }
    throw error
  }
}

function parseRecord(bytes: Buffer): CertificateRecord | null {
  try {
    return certificateRecordSchema.parse(JSON.parse(bytes.toString()))
  } catch {
    return null
  }
}

const ignoreContent = () => null

/** What Hostyard has noted about a certificate file, if it manages it. */
export function managedRecord(files: Files, certificateFile: string): CertificateRecord | null {
  const loaded = files.load(join(certificateFile, '..', RECORD_FILE), parseRecord, 'root')
  return typeof loaded === 'string' ? null : loaded.value
}

export function hasAuthority(files: Files, managedFile: string): boolean {
  return files.load(join(managedFile, '../..', ACCOUNT_FILE), ignoreContent, 'root') !== 'missing'
}
