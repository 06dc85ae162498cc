import type { Source } from '../model/source.ts'
import type { TlsSession } from './tls/session.ts'

/** A client may send `requests` at once, and earns them back over `seconds`. */
export interface Rate {
  requests: number
  seconds: number
  /** The same in every worker, and different for each place that sets a rate. */
  id: string
  source: Source
}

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
  /** How many there were before any were joined. */
  headerCount?: number
  /**
   * Counts the request against a client's rate on a site, once however often it is called. Gives the
   * milliseconds until the client may send another, or 0 to admit it. A preview counts nothing.
   */
  meter?: (request: SiteRequest, rate: Rate, site: string, client: string) => number
}

export type RequestHeaders = Readonly<Record<string, string | undefined>>
