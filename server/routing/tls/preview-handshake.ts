import type { X509Certificate } from 'node:crypto'
import type { Environment } from '../../directives/environment.ts'
import { chooseProtocol } from '../../directives/tls/alpn.ts'
import type { TlsSession, TlsSettings } from '../../directives/tls/session.ts'
import { tlsSettings } from '../../directives/tls/settings.ts'
import { canonicalIp, formatAddress } from '../../model/address.ts'
import { parseHost } from '../../model/host-name.ts'
import { vhostLabel } from '../../model/label.ts'
import type { PreviewRequest, Step, TlsPreview } from '../../model/preview.ts'
import type { RoutingTable } from '../table.ts'
import { readCredentials, readTrust, UnusableFile } from './credentials.ts'
import { chooseHandshake, PLAIN_ON_TLS, primaryAt, type Handshake } from './handshake.ts'
import { keepPair, lastGoodCredentials } from './last-good-pairs.ts'

/** What becomes of a previewed connection before its request is read. */
export interface HandshakePreview {
  session: TlsSession | null
  tls: TlsPreview | null
  steps: Step[]
  /** Set if no request gets through. With no status, the handshake itself fails. */
  end?: { status: number | null }
}

type Note = (outcome: Step['outcome'], text: string, source?: Step['source']) => void

/** The name that a client sends by SNI. A browser sends the host's, unless that is an IP. */
export function sniOf({ sni, host }: PreviewRequest): string | null {
  if (sni !== undefined) return sni
  const name = parseHost(host ?? '')?.name ?? null
  return name === null || canonicalIp(name) !== null ? null : name
}

function describeChoice({ server, serverName, chosen }: Handshake): string {
  const whose = server.vhost ? vhostLabel(server.vhost) : 'the main server'
  if (serverName === null) return `With no SNI name, the handshake is that of ${whose}.`
  return chosen.on
    ? `For the SNI name ${serverName}, the handshake is that of ${whose}.`
    : `The vhost of ${serverName} has TLS off, so the handshake is that of the primary, ${whose}.`
}

function leafSent(environment: Environment, used: TlsSettings, note: Note): X509Certificate {
  try {
    const { leaf } = readCredentials(environment.files, used)
    keepPair(environment, used)
    return leaf
  } catch (error) {
    const kept = lastGoodCredentials(environment, used)
    if (!kept || !(error instanceof UnusableFile)) throw error
    const text = `${error.message}, so the last good pair is served, until the next start.`
    note('lost', text, used.pairs[0]?.certificate.source)
    return kept.leaf
  }
}

function negotiate(
  handshake: Handshake,
  request: PreviewRequest,
  leaf: X509Certificate,
  time: number,
  note: Note,
) {
  const { used, serverName } = handshake
  const name = parseHost(request.host ?? '')?.name ?? request.ip
  const ip = canonicalIp(name)
  // Browsers ignore the subject, and take a wildcard only as a whole label.
  const rules = { subject: 'never', partialWildcards: false } as const
  const covers = (ip === null ? leaf.checkHost(name, rules) : leaf.checkIP(ip)) !== undefined
  const names = leaf.subjectAltName?.match(/(?<=DNS:|IP Address:)[^,]+/g) ?? []
  const { path = '', source } = used.pairs[0]?.certificate ?? {}
  const notAfter = new Date(leaf.validTo).toISOString()
  const hasExpired = Date.parse(notAfter) < time
  note(
    covers && !hasExpired ? 'won' : 'lost',
    `The certificate ${path} is sent. It ${covers ? 'covers' : "doesn't cover"} ${name}` +
      `${hasExpired ? ', and it has expired' : ''}${covers && !hasExpired ? '' : ', so browsers warn'}.`,
    source,
  )
  const protocol = chooseProtocol(used.alpn, ['h2', 'http/1.1']) ?? 'http/1.1'
  const version = used.versions.at(-1) ?? ''
  note('note', `A browser gets ${version} and ${protocol === 'h2' ? 'HTTP/2' : 'HTTP/1.1'}.`)
  const isShown = request.clientCertificate === true && used.client.mode !== 'none'
  const client = isShown ? { certificate: null, fault: null } : null
  const details = { protocol: version, cipher: '', resumed: false, time, own: leaf, client }
  return {
    session: { ...handshake, details },
    tls: { serverName, protocol, certificate: { file: path, names, notAfter, covers } },
  }
}

/** Unless the request names a scheme, its client speaks whichever the address does. */
export function previewHandshake(
  table: RoutingTable,
  request: PreviewRequest,
  environment: Environment,
): HandshakePreview {
  const steps: Step[] = []
  const note: Note = (outcome, text, source) => steps.push({ phase: 'tls', outcome, text, source })
  const { on, source } = tlsSettings(primaryAt(table, request))
  const plain = { session: null, tls: null, steps }
  if (!on && request.scheme !== 'https') return plain
  if (!on || request.scheme === 'http') {
    const unspoken = `${formatAddress(request)} speaks plain HTTP, since its primary has TLS off.`
    note('refused', on ? PLAIN_ON_TLS : unspoken, source)
    return { ...plain, end: { status: on ? 400 : null } }
  }
  const handshake = chooseHandshake(table, request, sniOf(request))
  const { used, serverName } = handshake
  note('won', describeChoice(handshake), used.source)
  try {
    const leaf = leafSent(environment, used, note)
    readTrust(environment.files, used.client)
    const negotiated = negotiate(handshake, request, leaf, environment.now(), note)
    if (used.client.mode !== 'require' || request.clientCertificate) return { ...negotiated, steps }
    note(
      'refused',
      'SSLVerifyClient requires a certificate, and the client shows none.',
      used.source,
    )
    return { ...negotiated, steps, end: { status: null } }
  } catch (error) {
    if (!(error instanceof UnusableFile)) throw error
    note(
      'refused',
      `It can't be made: ${error.message}.`,
      used.pairs[0]?.certificate.source ?? used.source,
    )
    return {
      ...plain,
      tls: { serverName, protocol: null, certificate: null },
      end: { status: null },
    }
  }
}
