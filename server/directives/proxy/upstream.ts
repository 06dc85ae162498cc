import type { Source } from '../../model/source.ts'
import type { BalancerParameters, UpstreamParameters } from './parameters.ts'
import type { UpstreamUrl } from './upstream-url.ts'

// What a decision says of its upstream. All of it is plain data.

/** One server that requests are passed to. */
export interface Upstream {
  /** Names it across changes of the config, for its health and its counts. */
  id: string
  at: UpstreamUrl
  parameters: UpstreamParameters
}

export interface Member extends Upstream {
  /** As written. */
  url: string
  source: Source
  check: HealthCheck | null
}

export interface Balancer {
  /** `balancer://name`, in lower case. */
  name: string
  members: Member[]
  parameters: BalancerParameters
  source: Source
}

export interface HealthCheck {
  /** `TCP`, or an HTTP method. */
  method: string
  uri: string
  interval: number
  passes: number
  fails: number
  /** The expression that judges the response. With none, 2xx and 3xx pass. */
  condition: string | null
}

/** What is asked of an HTTPS upstream's certificate, and what is shown to it. */
export interface UpstreamTls {
  checksIssuer: boolean
  checksName: boolean
  checksDates: boolean
  /** With neither, Node's own list of authorities is trusted. */
  authorityFile: string | null
  authorityFolder: string | null
  revocationFile: string | null
  /** Holds a client certificate and its key. */
  identityFile: string | null
}

/** How a request's headers change on their way to the upstream, besides losing hop-by-hop ones. */
export interface HeaderChanges {
  /** In place of the upstream's own name. */
  host: string | null
  /** Each joins any header of its name. */
  appended: [name: string, value: string][]
  dropsVia: boolean
}

/** What holds for every connection to an upstream in one scope. */
export interface Link {
  /** In milliseconds, for an upstream with no limit of its own. */
  timeout: number
  tls: UpstreamTls | null
  blocked: readonly string[]
}

export type Destination =
  | { kind: 'server'; upstream: Upstream }
  /** `path` follows the member's URL, and `session` is the route that the client asks for. */
  | { kind: 'balancer'; balancer: Balancer; path: string; session: string | null }

/** How a request reaches its upstream. */
export interface Route {
  to: Destination
  link: Link
  headers: HeaderChanges
  /** The protocol that the client asks to switch to, if the upstream may be asked for it. */
  upgrade: string | null
}
