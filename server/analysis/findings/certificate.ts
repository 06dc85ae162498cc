import type { Files } from '../../directives/files.ts'
import type { KeyPair, TlsSettings } from '../../directives/tls/session.ts'
import { tlsSettings } from '../../directives/tls/settings.ts'
import { covers, namesOfSite } from '../../model/certificate-names.ts'
import type { CertificateRecord } from '../../model/certificate.ts'
import { vhostLabel } from '../../model/label.ts'
import type { Source } from '../../model/source.ts'
import { serverFor } from '../../routing/compile-server.ts'
import { readTrust, UnusableFile } from '../../routing/tls/credentials.ts'
import { speaksTlsOn } from '../../routing/tls/sides.ts'
import {
  hasAuthority,
  inspectPair,
  isNearEnd,
  managedRecord,
  moment,
  type CertificateFacts,
} from '../certificates.ts'
import type { Found, Subject } from './finding.ts'

type Remark = [severity: Found['severity'], message: string, source?: Source]

export function certificate(subject: Subject): Found[] {
  const { finder, vhost, vhostId, label } = subject
  const settings = tlsSettings(serverFor(finder.table.main, vhost))
  if (!settings.on) return []
  const found = (place: Source | undefined, [severity, message, source = place]: Remark): Found => {
    // A vhost that inherits the directive still gets a finding of its own.
    const own = source?.vhostId === vhostId ? source : { vhostId }
    return { code: 'certificate', severity, message, source: own }
  }
  const trouble = troubleBesidesPairs(finder.around.files, settings)
  return [
    ...(trouble
      ? [found(settings.source, ['error', `${label} can't serve HTTPS: ${trouble}.`])]
      : []),
    ...settings.pairs.flatMap((pair) =>
      pairRemarks(subject, pair, settings).map((one) => found(pair.certificate.source, one)),
    ),
  ]
}

function troubleBesidesPairs(files: Files, { pairs, client }: TlsSettings): string | null {
  if (pairs.length === 0) return 'it names no certificate'
  try {
    readTrust(files, client)
    return null
  } catch (error) {
    if (error instanceof UnusableFile) return error.message
    throw error
  }
}

function pairRemarks(
  subject: Subject,
  { certificate, key }: KeyPair,
  { chain }: TlsSettings,
): Remark[] {
  const { finder, label } = subject
  const { files } = finder.around
  const certificateFile = certificate.path
  const { facts, trouble } = inspectPair(files, certificateFile, key.path, chain)
  if (!facts) {
    const faulty = [certificate, key, chain].find(
      (file) => file && trouble.startsWith(`${file.path} `),
    )
    const kept = 'If it served a good pair before, that stays in use until the server restarts.'
    return [['error', `${label} can't serve HTTPS: ${trouble}. ${kept}`, faulty?.source]]
  }
  const record = managedRecord(files, certificateFile)
  const isWaiting = record?.source === 'acme' && !hasAuthority(files, certificateFile)
  const failure = record?.lastAttempt?.failure
  const why = isWaiting
    ? 'Nothing is ordered until you choose an authority on the certificates page.'
    : failure && `${failure.message} ${failure.nextStep}`
  if (record?.held.standIn) {
    const has = `${label} has only a stand-in certificate, which browsers warn about.`
    return [why ? ['error', `${has} ${why}`] : ['info', `${has} Its own is being ordered.`]]
  }
  const it = `The certificate of ${label}, ${certificateFile},`
  const isRenewed = record?.source !== 'upload'
  const remarks = [
    lifetimeRemark(it, facts, why ?? 'Renew it.', isRenewed),
    namesRemark(subject, facts, record, why ?? null),
  ]
  return remarks.filter((remark) => remark !== null)
}

function lifetimeRemark(
  it: string,
  facts: CertificateFacts,
  way: string,
  isRenewed: boolean,
): Remark | null {
  const { notBefore, notAfter } = facts
  const now = Date.now()
  if (notAfter < now) return ['error', `${it} expired on ${moment(notAfter)}. ${way}`]
  if (notBefore > now) {
    return ['error', `${it} isn't valid until ${moment(notBefore)}. Check this machine's clock.`]
  }
  if (!isNearEnd(facts, now, isRenewed)) return null
  return ['warning', `${it} expires on ${moment(notAfter)}. ${way}`]
}

function namesRemark(
  { server, vhost, vhostId, label }: Subject,
  facts: CertificateFacts,
  record: CertificateRecord | null,
  stalled: string | null,
): Remark | null {
  const { serverName } = server
  const [own] = namesOfSite({ serverName, serverAliases: [] })
  // A wildcard alias is a net for stray names, and no promise of a certificate for each.
  const uncovered = namesOfSite({ serverName, serverAliases: vhost?.serverAliases ?? [] }).filter(
    (name) => !name.startsWith('*') && !covers(facts.names, name),
  )
  if (uncovered.length === 0) return null
  const isComing = (name: string) =>
    record && (covers(record.names, name) || (record.follow && !record.siteNames.includes(name)))
  const lacking = stalled ? uncovered : uncovered.filter((name) => !isComing(name))
  const lacksOwn = own !== undefined && uncovered.includes(own)
  const source: Source = { vhostId, field: lacksOwn ? 'serverName' : 'serverAliases' }
  if (lacking.length === 0) {
    return [
      'info',
      `The certificate of ${label} is issued again to cover ${few(uncovered)}.`,
      source,
    ]
  }
  const held =
    facts.names.length > 0 ? `is for ${few(facts.names)}` : 'has no subject alternative name'
  return [
    own !== undefined && lacking.includes(own) ? 'error' : 'warning',
    `The certificate of ${label} ${held}, so browsers refuse it for ${few(lacking)}. ${stalled ?? 'Use one that covers every name of the site.'}`,
    source,
  ]
}

function few(names: string[]): string {
  return names.slice(0, 3).join(', ') + (names.length > 3 ? ` and ${names.length - 3} more` : '')
}

export function tlsMismatch({ finder, vhost, label }: Subject): Found[] {
  if (!vhost) return []
  const { table } = finder
  return vhost.addresses.flatMap((address, index): Found[] => {
    const primary = table.group(address)?.primary
    if (!primary || primary === vhost) return []
    const isOn = speaksTlsOn(table.main, vhost, address)
    if (isOn === speaksTlsOn(table.main, primary, address)) return []
    const first = `its first vhost, ${vhostLabel(primary)},`
    return [
      {
        code: 'tls-mismatch',
        severity: 'warning',
        message: isOn
          ? `${label} has TLS on, but ${address} speaks plain HTTP, since ${first} has it off.`
          : `${label} has TLS off, but ${address} speaks HTTPS, since ${first} has it on. Visitors get that vhost's certificate.`,
        source: { vhostId: vhost.id, field: 'addresses', path: [index] },
        request: finder.requestTo(vhost, [address]) ?? undefined,
      },
    ]
  })
}
