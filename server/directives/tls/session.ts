import type { X509Certificate } from 'node:crypto'
import type { Source } from '../../model/source.ts'
import type { Version } from './ciphers.ts'

export interface Alpn {
  own: string[]
  honorsOrder: boolean
}

/** An absolute path, and the directive that names it. */
export interface NamedFile {
  path: string
  source: Source
}

export interface KeyPair {
  certificate: NamedFile
  /** The certificate's own file, where no `SSLCertificateKeyFile` names another. */
  key: NamedFile
}

export const VERIFY_MODES = ['none', 'optional', 'require', 'optional_no_ca'] as const

/** What is asked of a client's certificate. */
export interface ClientCheck {
  mode: (typeof VERIFY_MODES)[number]
  /** How many certificates may stand above the client's own. */
  depth: number
  authorityFile: string | null
  authorityFolder: string | null
  /** This and the next are null unless `checksRevocation`. */
  revocationFile: string | null
  revocationFolder: string | null
  checksRevocation: boolean
}

/** A server's TLS settings, with all that it inherits. */
export interface TlsSettings {
  on: boolean
  /** Of `SSLEngine`, or of the certificate that turns TLS on without it. */
  source: Source | undefined
  /** One for each kind of key, such as RSA and ECDSA. */
  pairs: KeyPair[]
  chain: NamedFile | null
  versions: Version[]
  /** Whether `SSLProtocol` gave them. If not, a handshake takes those of the primary. */
  setsVersions: boolean
  /** For TLS 1.2 and older, and for TLS 1.3. Null is the library's default. */
  ciphers: string | null
  suites: string | null
  honorsCipherOrder: boolean
  alpn: Alpn
  tickets: boolean
  needsSni: boolean
  client: ClientCheck
  /** Equal for two servers that ask the same of a client's certificate. */
  clientKey: string
  /** Equal for two servers with the same certificate, versions and ciphers. */
  serverKey: string
}

/** What a connection's handshake settled. */
export interface TlsSession {
  /** The name that the client sent by SNI. */
  serverName: string | null
  /** The vhost that the address and that name chose, or null for the main server. */
  vhostId: string | null
  /** That vhost's settings at the time. */
  chosen: TlsSettings
  /** Those that the handshake used. They are the primary's where the chosen vhost has TLS off. */
  used: TlsSettings
  details: TlsDetails
}

export interface TlsDetails {
  /** Such as `TLSv1.3`. */
  protocol: string
  /** By OpenSSL's name. */
  cipher: string
  resumed: boolean
  /** When it was made, in milliseconds since 1970. */
  time: number
  own: X509Certificate | null
  /** `fault` is why it isn't trusted, which only `optional_no_ca` lets through. */
  client: { certificate: X509Certificate | null; fault: string | null } | null
}
