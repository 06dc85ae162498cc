import type { X509Certificate } from 'node:crypto'
import type { TlsSettings } from './settings.ts'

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
