import type { AuthorityStatus } from '../../model/certificate-authority.ts'
import type { Certificate } from '../../model/certificate.ts'
import { counted, table } from '../output.ts'

const day = (time: string | null) => time?.slice(0, 10) ?? '-'

export function certificateTable(certificates: Certificate[]): string[] {
  if (certificates.length === 0) return ['No certificates.']
  const rows = certificates.map(({ id, source, state, notAfter, standIn, sites, names }) => {
    const ends = standIn ? '-' : day(notAfter)
    return [id, source, state, ends, counted(sites.length, 'site'), names.join(' ')]
  })
  return table([['ID', 'SOURCE', 'STATE', 'EXPIRES', 'USED BY', 'NAMES'], ...rows])
}

export function certificateLines(certificate: Certificate): string[] {
  const { id, state, names, issuer, standIn, notAfter, sites, trouble } = certificate
  const { lastAttempt, nextAttempt, certificateFile, keyFile } = certificate
  const failure = lastAttempt?.failure
  const rows: [string, string | null | undefined][] = [
    ['Certificate', id],
    ['State', state],
    ['Names', names.join(' ')],
    ['Issuer', issuer && (standIn ? `${issuer}, as a stand-in` : issuer)],
    ['Expires', standIn ? null : notAfter],
    ['Sites', sites.map((site) => site?.label ?? 'the main server').join(', ')],
    ['Not covered', certificate.uncovered.join(' ')],
    ['Trouble', trouble],
    ['Last attempt', lastAttempt && `${lastAttempt.at}: ${failure?.message ?? 'issued.'}`],
    ['Detail', failure?.detail],
    ['Next step', state === 'needs-authority' ? CHOOSE : failure?.nextStep],
    ['Next attempt', state === 'pending' ? null : nextAttempt],
  ]
  return [
    ...table(rows.flatMap(([label, value]) => (value ? [[`${label}:`, value]] : []))),
    '',
    `SSLCertificateFile ${certificateFile}`,
    `SSLCertificateKeyFile ${keyFile}`,
  ]
}

const CHOOSE = 'Choose one with "hostyard certificate authority letsencrypt --accept-terms".'

export function authorityLines({ authority }: AuthorityStatus): string[] {
  if (!authority) return [`No authority is chosen, so nothing is ordered. ${CHOOSE}`]
  const { name, directoryUrl, termsUrl, acceptedAt, acceptedBy } = authority
  return [
    `${name}, at ${directoryUrl}`,
    `Its terms${termsUrl ? ` (${termsUrl})` : ''} were accepted on ${day(acceptedAt)} by ${acceptedBy}.`,
  ]
}
