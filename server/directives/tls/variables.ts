import type { X509Certificate } from 'node:crypto'
import { toBytes } from '../bytes.ts'
import type { TlsDetails, TlsSession } from './session.ts'

type Entry = [name: string, value: string]

const NAME_PARTS = new Map([
  ['emailAddress', 'Email'],
  ['title', 'T'],
  ['initials', 'I'],
  ['GN', 'G'],
  ['SN', 'S'],
  ['description', 'D'],
  ...['C', 'ST', 'L', 'O', 'OU', 'CN', 'UID'].map((part): Entry => [part, part]),
])

/** A distinguished name whole, as RFC 2253 spells it, and in parts. Node gives one part a line. */
function nameEntries(prefix: string, name = ''): Entry[] {
  const lines = name.split('\n')
  const seen = new Map<string, number>()
  const parts = lines.flatMap((line): Entry[] => {
    const [, key = '', value = ''] = /^([^=]*)=(.*)$/s.exec(line) ?? []
    const part = NAME_PARTS.get(key)
    if (part === undefined) return []
    const count = seen.get(part) ?? 0
    seen.set(part, count + 1)
    const text = value.replace(/\\([^\dA-F])/g, '$1')
    return [[`${prefix}_${part}${count === 0 ? '' : `_${count}`}`, text]]
  })
  return [[prefix, lines.toReversed().join(',')], ...parts]
}

function certificateEntries(prefix: string, certificate?: X509Certificate | null): Entry[] {
  if (!certificate) return []
  const alternatives = (kind: string, label: string) =>
    (certificate.subjectAltName?.split(', ') ?? [])
      .filter((entry) => entry.startsWith(`${kind}:`))
      .map((entry, index): Entry => [
        `${prefix}_SAN_${label}_${index}`,
        entry.slice(kind.length + 1),
      ])
  return [
    [`${prefix}_M_SERIAL`, certificate.serialNumber],
    [`${prefix}_V_START`, certificate.validFrom],
    [`${prefix}_V_END`, certificate.validTo],
    [`${prefix}_CERT`, certificate.toString()],
    ...nameEntries(`${prefix}_S_DN`, certificate.subject),
    ...nameEntries(`${prefix}_I_DN`, certificate.issuer),
    ...alternatives('DNS', 'DNS'),
    ...alternatives('email', 'Email'),
  ]
}

function entriesOf({ protocol, cipher, resumed, own, client, time }: TlsDetails): Entry[] {
  const bits = /CHACHA20/.test(cipher)
    ? '256'
    : (/(?:AES|ARIA|CAMELLIA)_?(\d+)/.exec(cipher)?.[1] ?? '')
  const end = Date.parse(client?.certificate?.validTo ?? '')
  const daysLeft = Math.max(0, Math.floor((end - time) / 86_400_000))
  return [
    ['SSL_PROTOCOL', protocol],
    ['SSL_CIPHER', cipher],
    ['SSL_CIPHER_EXPORT', 'false'],
    ['SSL_CIPHER_USEKEYSIZE', bits],
    ['SSL_CIPHER_ALGKEYSIZE', bits],
    ['SSL_COMPRESS_METHOD', 'NULL'],
    ['SSL_SESSION_RESUMED', resumed ? 'Resumed' : 'Initial'],
    ['SSL_VERSION_LIBRARY', `OpenSSL/${process.versions.openssl}`],
    ['SSL_CLIENT_VERIFY', client ? (client.fault === null ? 'SUCCESS' : 'GENEROUS') : 'NONE'],
    ['SSL_CLIENT_V_REMAIN', Number.isNaN(end) ? '' : String(daysLeft)],
    ...certificateEntries('SSL_SERVER', own),
    ...certificateEntries('SSL_CLIENT', client?.certificate),
  ]
}

const known = new WeakMap<TlsSession, Map<string, string>>()

/** mod_ssl's variables that have a value on this connection, as bytes. */
export function tlsVariables(session: TlsSession): Map<string, string> {
  let variables = known.get(session)
  if (!variables) {
    const entries: Entry[] = [
      ['SSL_TLS_SNI', session.serverName ?? ''],
      ...entriesOf(session.details),
    ]
    variables = new Map(entries.flatMap(([name, value]) => (value ? [[name, toBytes(value)]] : [])))
    known.set(session, variables)
  }
  return variables
}

/** One variable, or the empty string. */
export function tlsVariable(session: TlsSession | null | undefined, name: string): string {
  const wanted = name
    .toUpperCase()
    .replace('_EMAIL', '_Email')
    .replace(/(_DN_[A-Za-z]+)_0$/, '$1')
  if (wanted === 'HTTPS') return session ? 'on' : 'off'
  return (session && tlsVariables(session).get(wanted)) ?? ''
}
