import type { Environment } from '../directives/environment.ts'
import type { Exchange, Server, Visit } from '../directives/exchange.ts'
import { refuseLongHead } from '../directives/limits/sizes.ts'
import type { SiteRequest } from '../directives/request.ts'
import { Settings } from '../directives/settings.ts'
import { stop, type Stop } from '../directives/stop.ts'
import { splitQuery } from '../directives/url.ts'
import { parseHost, type HostAndPort } from '../model/host-name.ts'
import type { Step } from '../model/preview.ts'
import { chooseAt } from './choose.ts'
import { explainChoice } from './explain-choice.ts'
import { prepare } from './phases.ts'
import type { RoutingTable } from './table.ts'
import { primaryAt } from './tls/handshake.ts'
import { serverAt } from './tls/sides.ts'

export interface RequestLine {
  host: HostAndPort | null
  /** The path and query. */
  target: string
  /** Set if Apache would refuse the request before it looks at any vhost's name. */
  refusal: Stop | undefined
}

const UNSET = new Settings()

function refused(status: number, reason: string): RequestLine {
  return { host: null, target: '/', refusal: stop(status, reason) }
}

/** Finds the host name and the path that a request asks for, within the primary's limits. */
export function readRequestLine(request: SiteRequest, primary = UNSET): RequestLine {
  const { method, target, version, headers } = request
  const refusal = refuseLongHead(request, primary)
  if (refusal) return { host: null, target: '/', refusal }
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(method)) return refused(400, 'The method is malformed.')
  if (!/^[!"$-~\x80-\xff]+$/.test(target)) {
    return refused(400, 'The target is empty, or holds a space, a # or a control character.')
  }
  if (headers.host === undefined && version === '1.1')
    return refused(400, 'HTTP/1.1 needs a Host header.')
  if (headers.expect && headers.expect.toLowerCase() !== '100-continue' && version !== '1.0') {
    return refused(417, 'The only expectation that can be met is 100-continue.')
  }
  let authority = headers.host
  let path = target
  if (method === 'CONNECT') [authority, path] = [target, '/']
  else if (!target.startsWith('/') && !(target === '*' && method === 'OPTIONS')) {
    const absolute = /^[a-z][a-z0-9+.-]*:\/\/([^/?]+)\/?(.*)$/is.exec(target)
    if (!absolute) return refused(400, 'The target is neither a path nor a URL.')
    authority = absolute[1]
    path = `/${absolute[2]}`
  }
  if (authority === undefined || (authority === '' && version === '1.0')) {
    return { host: null, target: path, refusal: undefined }
  }
  const host = parseHost(authority)
  return host
    ? { host, target: path, refusal: undefined }
    : refused(400, `"${authority}" isn't a host name.`)
}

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
  private forwardedClient: string | null = null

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
    return this.forwardedClient ?? this.request.client
  }

  set client(client: string) {
    this.forwardedClient = client
  }

  prepare(exchange: Exchange): Stop | undefined {
    return prepare(exchange)
  }
}
