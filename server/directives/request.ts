import type { TlsSession } from './tls/session.ts'

/** One request as it arrived, and the connection that it arrived on. */
export interface SiteRequest {
  /** The connection's local end. IPs are canonical (see `canonicalIp`). */
  ip: string
  port: number
  client: string
  clientPort: number
  /** Null or absent on plain HTTP. */
  tls?: TlsSession | null
  method: string
  /** Exactly as sent, one character a byte. */
  target: string
  /** `1.0`, `1.1` or `2.0`. */
  version: string
  /** By lower-case name, with repeated headers joined by `, `. */
  headers: RequestHeaders
}

export type RequestHeaders = Readonly<Record<string, string | undefined>>
