import type { Environment } from '../directives/environment.ts'
import type { Exchange, Server, Visit } from '../directives/exchange.ts'
import type { Stop } from '../directives/family.ts'
import type { SiteRequest } from '../directives/request.ts'
import type { Settings } from '../directives/settings.ts'
import { splitQuery } from '../directives/url.ts'
import type { Step } from '../model/preview.ts'
import { chooseAt } from './choose.ts'
import { explainChoice } from './explain-choice.ts'
import { prepare } from './phases.ts'
import { readRequestLine, type RequestLine } from './request-line.ts'
import type { RoutingTable } from './table.ts'
import { primaryAt } from './tls/handshake.ts'
import { serverAt } from './tls/sides.ts'

/** All that the table says of a request. The rest of its decision is up to `server`. */
export interface Arrival extends RequestLine {
  server: Server
  /** The settings of the address's primary, which limit the request's size. */
  primary: Settings
  unclaimed: boolean
  keyed: Visit['keyed']
}

export function arrive(
  table: RoutingTable,
  request: SiteRequest,
  environment: Environment,
  steps?: Step[],
): Arrival {
  const { ip, port } = request
  const primary = primaryAt(table, request).settings
  const { host, target, refusal } = readRequestLine(request, primary)
  const name = host?.name ?? null
  const path = refusal ? '' : splitQuery(target).path
  if (steps && !refusal) steps.push(...explainChoice(table, ip, port, name, path))
  const { vhost, unclaimed } = chooseAt(table, ip, port, name, path)
  return {
    host,
    target,
    refusal,
    server: serverAt(table, vhost, request, environment.files, steps),
    primary,
    unclaimed,
    keyed: table.namesKeys ? table : null,
  }
}

/** It reads the client's address only when asked, since most decisions hold for every client. */
export class ArrivedVisit implements Visit {
  readonly server: Server
  readonly host: Visit['host']
  readonly keyed: Visit['keyed']
  readonly unclaimed: boolean
  failure: Visit['failure'] = null
  mayWait = false
  matchSteps = 0
  slowMatches: Visit['slowMatches'] = null
  private vouched: string | null = null

  constructor(
    arrival: Arrival,
    readonly request: SiteRequest,
    public environment: Environment,
  ) {
    this.server = arrival.server
    this.host = arrival.host
    this.keyed = arrival.keyed
    this.unclaimed = arrival.unclaimed
  }

  get client(): string {
    return this.vouched ?? this.request.client
  }

  set client(client: string) {
    this.vouched = client
  }

  prepare(exchange: Exchange): Stop | undefined {
    return prepare(exchange)
  }
}
