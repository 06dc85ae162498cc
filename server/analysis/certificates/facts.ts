import { X509Certificate } from 'node:crypto'
import { certificateName } from '../../model/certificate-names.ts'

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
